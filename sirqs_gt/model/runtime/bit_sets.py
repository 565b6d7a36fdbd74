"""Sets of 64 or more bits, which kernels hold in vector registers. numba has no such type.

An array of `empty_sets` has one set in each place. Its type tells a kernel how wide they are.
"""

from __future__ import annotations

from functools import cache
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import models, register_model

from sirqs_gt.common.arrays import Array
from sirqs_gt.model.runtime.compiling import scattered_zeros
from sirqs_gt.model.runtime.intrinsics import address_of, instruction

WORD = 64
_CACHE_LINE = 64


def empty_sets(count: int, words: int) -> Array:
    """Return sets of this many words each, of which none straddles two cache lines."""
    raw = scattered_zeros(8 * words * count + _CACHE_LINE, np.uint8)
    aligned = raw[-raw.ctypes.data % _CACHE_LINE :][: 8 * words * count]
    return aligned.view(_set_dtype(words))


@cache  # numba knows a record's dtype by its address, and is slow to meet a new one.
def _set_dtype(words: int) -> Any:
    return np.dtype([("words", np.uint64, (words,))], align=True)


class _BitSet(types.Type):
    def __init__(self, words: int) -> None:
        self.words, self.vector = words, ir.VectorType(ir.IntType(WORD), words)
        super().__init__(f"BitSet({words})")


@register_model(_BitSet)
class _InRegisters(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _BitSet) -> None:
        super().__init__(manager, kind, kind.vector)


def _kind_of(sets: Any) -> _BitSet:
    return _BitSet(sets.dtype.size // 8)


def _pointer(context: Any, builder: Any, signature: Any, arguments: Any, vector: Any) -> Any:
    return builder.bitcast(address_of(context, builder, signature, arguments), vector.as_pointer())


def _fold(builder: Any, operation: str, vector: Any) -> Any:
    """Combine a vector's words into one."""
    shape = ir.FunctionType(ir.IntType(WORD), [vector.type])
    name = f"llvm.vector.reduce.{operation}.v{vector.type.count}i64"
    return builder.call(cgutils.get_or_insert_function(builder.module, shape, name), [vector])


@instruction
def load(typing_context: Any, sets: Any, index: Any) -> Any:
    """Return sets[index]."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vector = signature.return_type.vector
        return builder.load(_pointer(context, builder, signature, arguments, vector), align=8)

    return _kind_of(sets)(sets, index), generate


@instruction
def store(typing_context: Any, sets: Any, index: Any, bits: Any) -> Any:
    """Set sets[index]."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        place = _pointer(context, builder, signature, arguments, bits.vector)
        builder.store(arguments[2], place, align=8)
        return context.get_dummy_value()

    return types.void(sets, index, _kind_of(sets)), generate


@instruction
def no_bits(typing_context: Any, sets: Any) -> Any:
    """Return an empty set as wide as these."""
    kind = _kind_of(sets)
    return kind(sets), lambda *_: ir.Constant(kind.vector, None)


@instruction
def union(typing_context: Any, one: Any, other: Any) -> Any:
    """Return the bits that are in either set."""
    return one(one, one), lambda context, builder, signature, both: builder.or_(*both)


@instruction
def without(typing_context: Any, one: Any, other: Any) -> Any:
    """Return the bits that are only in the first set."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.xor(builder.or_(*arguments), arguments[1])

    return one(one, one), generate


@instruction
def with_bit(typing_context: Any, bits: Any, number: Any) -> Any:
    """Return a set with one more bit."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        word, bit = ir.IntType(WORD), arguments[1]
        alone = builder.shl(word(1), builder.urem(bit, word(WORD)))
        place = builder.udiv(bit, word(WORD))
        return builder.or_(arguments[0], builder.insert_element(bits.vector(None), alone, place))

    return bits(bits, types.int64), generate


@instruction
def has_any(typing_context: Any, bits: Any) -> Any:
    """Tell whether a set has a bit."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return cgutils.is_not_null(builder, _fold(builder, "or", arguments[0]))

    return types.boolean(bits), generate


@instruction
def count_bits(typing_context: Any, bits: Any, powers: Any) -> Any:
    """Count a set's bits. One in word w counts 2**p times, where p is word w of `powers`."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        shape, name = ir.FunctionType(bits.vector, [bits.vector]), f"llvm.ctpop.v{bits.words}i64"
        ones = cgutils.get_or_insert_function(builder.module, shape, name)
        return _fold(builder, "add", builder.shl(builder.call(ones, arguments[:1]), arguments[1]))

    return types.int64(bits, bits), generate


@instruction
def fill_where(typing_context: Any, array: Any, start: Any, bits: Any, value: Any) -> Any:
    """For each bit b of a set, put a value into the byte array[start + b]."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        row, filler = ir.VectorType(ir.IntType(8), WORD), ir.VectorType(ir.IntType(32), WORD)(None)
        byte = context.cast(builder, arguments[3], value, types.uint8)
        values = builder.insert_element(row(None), byte, cgutils.int32_t(0))
        values = builder.shuffle_vector(values, values, filler)
        first = _pointer(context, builder, signature, arguments, row)
        for number in map(cgutils.int32_t, range(bits.words)):
            word, place = (
                builder.extract_element(arguments[2], number),
                builder.gep(first, [number]),
            )
            chosen = builder.bitcast(word, ir.VectorType(ir.IntType(1), WORD))
            builder.store(builder.select(chosen, values, builder.load(place, align=1)), place, 1)
        return context.get_dummy_value()

    return types.void(array, start, bits, value), generate
