"""Processor instructions that numba does not offer."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

# An intrinsic is called without its first argument, which a type checker cannot know.
instruction: Callable[[Any], Callable[..., Any]] = intrinsic


def address_of(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    """Return the address of array[index], from the first two arguments."""
    array = context.make_array(signature.args[0])(context, builder, arguments[0])
    index = context.cast(builder, arguments[1], signature.args[1], types.intp)
    return builder.gep(array.data, [index])


@instruction
def prefetch(typing_context: Any, array: Any, index: Any) -> Any:
    """Start loading array[index] into the cache. On a large graph, waiting is most of a step."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = builder.bitcast(
            address_of(context, builder, signature, arguments), cgutils.voidptr_t
        )
        int32 = ir.IntType(32)
        shape = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, int32, int32, int32])
        function = cgutils.get_or_insert_function(builder.module, shape, "llvm.prefetch.p0")
        for_reading, keep_close, as_data = int32(0), int32(3), int32(1)
        builder.call(function, [address, for_reading, keep_close, as_data])
        return context.get_dummy_value()

    return types.void(array, index), generate


@instruction
def atomic_add(typing_context: Any, array: Any, index: Any, amount: Any) -> Any:
    """Add to array[index] while other threads may do the same."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        value = context.cast(builder, arguments[2], signature.args[2], signature.args[0].dtype)
        address = address_of(context, builder, signature, arguments)
        builder.atomic_rmw("add", address, value, "monotonic")
        return context.get_dummy_value()

    return types.void(array, index, amount), generate


@instruction
def lowest_bit(typing_context: Any, word: Any) -> Any:
    """Return the number of the lowest bit that is set in a word, which must not be 0."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], ir.IntType(1)(1))

    return types.uint64(types.uint64), generate


@instruction
def opaque(typing_context: Any, number: Any) -> Any:
    """Return an integer as it is, but hide from the compiler how it was found.

    The compiler then cannot turn arithmetic on it into a branch, nor unroll or vectorize its loop.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        shape = ir.FunctionType(arguments[0].type, [arguments[0].type])
        call = builder.asm(shape, "", "=r,0", arguments, side_effect=False)
        call.attributes.add("readnone")
        call.attributes.add("nounwind")
        return call

    return number(number), generate


@instruction
def never_inline(typing_context: Any) -> Any:
    """Keep the calling `subroutine` a function of its own."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.function.attributes.add("noinline")
        return context.get_dummy_value()

    return types.void(), generate


@instruction
def scratch(typing_context: Any, rows: Any, columns: Any, kind: Any) -> Any:
    """Return a small matrix on the stack, which each thread has to itself.

    It lasts until the caller returns, so call it at the top of a kernel or a subroutine.
    """
    matrix = types.Array(kind.instance_type, 2, "C")

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        height, width, _ = arguments
        element, array = context.get_data_type(matrix.dtype), context.make_array(matrix)
        size = context.get_constant(types.intp, context.get_abi_sizeof(element))
        data = builder.alloca(element, builder.mul(height, width))
        data.align = 64
        made, strides = array(context, builder), [builder.mul(width, size), size]
        context.populate_array(
            made, data=data, shape=[height, width], strides=strides, itemsize=size, meminfo=None
        )
        return made._getvalue()

    return matrix(types.intp, types.intp, kind), generate
