"""MATLAB's .mat files up to version 7: a square matrix, and Facebook100's table of people.

SciPy's `loadmat` trusts a file's type codes and sizes, and aborts the process on some bad ones.
"""

from __future__ import annotations

import struct
import zlib
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import sparse

from sirqs_gt.networks import limits
from sirqs_gt.networks.matrices import check_matrix, from_matrix
from sirqs_gt.networks.messages import ReadError, listed
from sirqs_gt.networks.options import ReadOptions
from sirqs_gt.networks.raw import RawNetwork

_HEADER_BYTES = 128
_MATRIX, _COMPRESSED = 14, 15  # element types
_NUMBER_TYPES = dict(zip((1, 2, 3, 4, 5, 6, 7, 9, 12, 13), "bBhHiIfdqQ", strict=True))
_STRUCT, _SPARSE, _DENSE = 2, 5, range(6, 16)  # array classes
_COMPLEX, _LOGICAL = 0x800, 0x200  # array flags
_USUAL_NAMES = ("A", "network", "adjacency", "adj")
_FACEBOOK100 = ("status", "gender", "major", "minor", "dorm", "year", "high_school")


def read(data: bytes, options: ReadOptions) -> RawNetwork:
    """Read the matrix `A`, or the only square one. Vertices are labelled from 1."""
    order = {b"\x00\x01IM": "<", b"\x01\x00MI": ">"}.get(data[124:_HEADER_BYTES])
    if order is None:
        raise ReadError(
            "it is no .mat file of version 5 to 7. In MATLAB, save it with the flag -v7."
        )
    try:
        arrays = _Arrays(data, order).load()
    except ReadError:
        raise
    except (ValueError, TypeError, LookupError, OverflowError, struct.error, zlib.error):
        raise _damaged() from None
    squares = {
        name: a for name, a in arrays.items() if a.ndim == 2 and a.shape[0] == a.shape[1] > 1
    }
    usual = [name for name in squares if name.rpartition(".")[2] in _USUAL_NAMES]
    names = usual or list(squares)
    if len(names) != 1:
        held = (
            f"the square matrices {listed(names)}" if names else "no square matrix of real numbers"
        )
        raise ReadError(f"it holds {held}. Save the adjacency matrix under the name A.")
    limits.check_declared_vertices(squares[names[0]].shape[0], len(data))
    size = check_matrix(squares[names[0]])
    raw = from_matrix(squares[names[0]], np.arange(1, size + 1), options)
    people = arrays.get("local_info")
    if isinstance(people, np.ndarray) and people.shape == (size, len(_FACEBOOK100)):
        is_whole = (np.abs(people) < 2**53).all() and not (people % 1).any()
        columns = people.T.astype(np.int64 if is_whole else np.float64)
        raw.vertex_columns = dict(zip(_FACEBOOK100, columns, strict=True))
    raw.notes.append(f"from the variable {names[0]}")
    return raw


def _damaged() -> ReadError:
    return ReadError("the .mat file is cut short or damaged. Download or save it again.")


class _Arrays:
    """Finds a file's real arrays, also within structs."""

    def __init__(self, data: bytes, order: str) -> None:
        self.data, self.order = data, order
        self.room = limits.most_unpacked(len(data))

    def load(self) -> dict[str, Any]:
        arrays: dict[str, Any] = {}
        for kind, content in self._elements(memoryview(self.data)[_HEADER_BYTES:]):
            if kind == _COMPRESSED:
                kind, content = next(self._elements(self._inflated(content)), (0, content))
            if kind != _MATRIX:
                raise _damaged()
            arrays.update(self._arrays(content, "", depth=1))
        return arrays

    def _inflated(self, content: memoryview) -> memoryview:
        stream = zlib.decompressobj()
        inflated = stream.decompress(content, self.room + 1)
        self.room -= len(inflated)
        if self.room < 0:
            raise ReadError("it unpacks beyond the limit for its size. Save the matrix as sparse.")
        return memoryview(inflated)

    def _elements(self, block: memoryview) -> Iterator[tuple[int, memoryview]]:
        at = 0
        while at < len(block):
            kind, size = struct.unpack_from(self.order + "II", block, at)
            start, end = at + 8, at + 8 + size + (0 if kind == _COMPRESSED else -size % 8)
            if kind >> 16:  # up to four bytes share the tag's eight
                kind, size, start, end = kind & 0xFFFF, kind >> 16, at + 4, at + 8
            if start + size > min(end, len(block)):
                raise _damaged()
            yield kind, block[start : start + size]
            at = end

    def _arrays(self, content: memoryview, name: str, depth: int) -> Iterator[tuple[str, Any]]:
        limits.check_nesting(depth)
        parts = list(self._elements(content))
        if not parts:
            return
        (flags,) = struct.unpack_from(self.order + "I", parts[0][1])
        name = name or bytes(parts[2][1]).decode("latin-1")
        if flags & 0xFF == _STRUCT:
            (step,) = struct.unpack(self.order + "i", parts[3][1])
            fields = bytes(parts[4][1]).decode("latin-1")
            for at, (_, inner) in zip(range(0, len(fields), step), parts[5:], strict=False):
                field = fields[at : at + step].partition("\0")[0]
                yield from self._arrays(inner, f"{name}.{field}", depth + 1)
        elif flags & 0xFF in (_SPARSE, *_DENSE) and not flags & _COMPLEX:
            shape = tuple(self._numbers(*parts[1]).tolist())
            if flags & 0xFF == _SPARSE:
                yield name, self._sparse(parts[3:], shape, logical=bool(flags & _LOGICAL))
            elif min(shape) >= 0 and len(parts) == 4:
                yield name, self._numbers(*parts[3]).reshape(shape, order="F")
            else:
                raise _damaged()

    def _sparse(self, parts: list[tuple[int, memoryview]], shape: Any, *, logical: bool) -> Any:
        rows, starts = (self._numbers(*part).astype(np.int64, casting="safe") for part in parts[:2])
        if len(parts) != 3 or len(starts) != shape[1] + 1 or starts[0] or starts[-1] > len(rows):
            raise _damaged()
        if (starts[1:] < starts[:-1]).any():
            raise _damaged()
        columns = np.repeat(np.arange(shape[1]), np.diff(starts))
        # MATLAB may tag the bytes of a logical matrix as doubles.
        is_bytes = logical and len(parts[2][1]) < 2 * len(columns)
        entries = np.frombuffer(parts[2][1], np.uint8) if is_bytes else self._numbers(*parts[2])
        return sparse.coo_array((entries[: len(columns)], (rows[: len(columns)], columns)), shape)

    def _numbers(self, kind: int, content: memoryview) -> np.ndarray:
        return np.frombuffer(content, self.order + _NUMBER_TYPES[kind]).astype(_NUMBER_TYPES[kind])
