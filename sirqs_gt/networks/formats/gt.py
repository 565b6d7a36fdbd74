"""graph-tool's graphs, and its binary format.

graph-tool's loader trusts every length in a file and unpickles object properties, which runs
code. So the file is walked first, and the loader gets it without those properties.
"""

from __future__ import annotations

import io
import struct

import numpy as np

from sirqs_gt.common.compat import graph_tool
from sirqs_gt.networks.labels import label_vertices
from sirqs_gt.networks.messages import ReadError, listed
from sirqs_gt.networks.options import ReadOptions
from sirqs_gt.networks.raw import RawNetwork

_MAGIC = b"\xe2\x9b\xbe gt"
# Value types by their number in the file: six scalars, a string, vectors of these, an object.
_SCALAR_BYTES = (1, 2, 4, 8, 8)
_STRING, _STRING_VECTOR, _OBJECT = 6, 13, 14
_LONG_DOUBLES = (5, 12)  # scalar and vector; each follows the number of the same in doubles
_LONG_DOUBLE_BYTES = np.dtype(np.longdouble).itemsize


def read(data: bytes, options: ReadOptions) -> RawNetwork:
    """Read a .gt file."""
    try:
        safe, pickled, too_long = _loadable(data, _LONG_DOUBLE_BYTES)
    except ReadError:
        # The file does not say whether its writer's long double had 8 bytes or 16.
        safe, pickled, too_long = _loadable(data, 8 if _LONG_DOUBLE_BYTES == 16 else 16)
    try:
        raw = from_graph(graph_tool.load_graph(io.BytesIO(safe), fmt="gt"))
    except (OSError, ValueError, RuntimeError, KeyError, TypeError) as error:
        raise ReadError(f"the gt file is damaged ({str(error).strip()}). Save it again.") from None
    warn_of_pickles(raw, pickled)
    if too_long:
        raw.warn(f"this machine has no long double of 16 bytes, so {listed(too_long)} was left out")
    return raw


def from_graph(g: graph_tool.Graph) -> RawNetwork:
    """Return what a graph or a view shows. Vertices without a name are labelled by their index."""
    indices = g.get_vertices().astype(np.int64)
    edges = g.get_edges().reshape(-1, 2).astype(np.int64, copy=False)
    if len(indices) and indices[-1] >= len(indices):
        edges = np.searchsorted(indices, edges)
    raw = RawNetwork(
        indices,
        edges,
        directed=bool(g.is_directed()),
        # A view may hold a map of the graph beneath it, which knows nothing of the view's filter.
        vertex_columns={name: g.own_property(held) for name, held in g.vp.items()},
        edge_columns={name: g.own_property(held) for name, held in g.ep.items()},
        graph_properties={name: g.own_property(held) for name, held in g.gp.items()},
        graph=g,
    )
    label_vertices(raw, ("name", "label", "vertex_name", "_graphml_vertex_id", "id"))
    return raw


def warn_of_pickles(raw: RawNetwork, names: list[str]) -> None:
    """Say which properties were left out because loading them could run code."""
    if names:
        raw.warn(f"pickled Python objects can run code, and were left out: {listed(names)}")


class _Cursor:
    """A position in the file that never passes its end."""

    def __init__(self, data: bytes, long_double_bytes: int) -> None:
        self.data, self.at = data, len(_MAGIC) + 1
        self.scalar_bytes = (*_SCALAR_BYTES, long_double_bytes)
        self.length = struct.Struct(">Q" if self.byte() else "<Q")

    def skip(self, size: int) -> None:
        self.at += size
        if self.at > len(self.data):
            raise _cut_short()

    def byte(self) -> int:
        self.skip(1)
        return self.data[self.at - 1]

    def count(self) -> int:
        self.skip(8)
        return self.length.unpack_from(self.data, self.at - 8)[0]

    def skip_lists(self, lists: int, item_bytes: int) -> int:
        """Pass lists that each start with their length, and return their items in all."""
        data, at, length_at = self.data, self.at, self.length.unpack_from
        try:
            for _ in range(lists):
                at += 8 + item_bytes * length_at(data, at)[0]
        except (struct.error, OverflowError):
            raise _cut_short() from None
        items = (at - self.at - 8 * lists) // item_bytes
        self.skip(at - self.at)
        return items

    def skip_values(self, count: int, value_type: int) -> None:
        if value_type < _STRING:
            self.skip(count * self.scalar_bytes[value_type])
        elif value_type in (_STRING, _OBJECT):
            self.skip_lists(count, 1)
        elif value_type == _STRING_VECTOR:
            for _ in range(count):
                self.skip_lists(self.count(), 1)
        else:
            self.skip_lists(count, self.scalar_bytes[value_type - _STRING - 1])


def _cut_short() -> ReadError:
    return ReadError("the gt file is cut short or damaged: it declares more than it holds.")


def _loadable(data: bytes, long_double_bytes: int) -> tuple[bytes, list[str], list[str]]:
    """Check every length. Return what can be loaded, and the objects and long doubles left out."""
    if not data.startswith(_MAGIC + b"\x01"):
        raise ReadError("it does not start as a gt file of version 1 does. Check the format.")
    cursor = _Cursor(data, long_double_bytes)
    cursor.skip(cursor.count())  # the comment
    cursor.byte()  # whether it is directed
    vertices = cursor.count()
    index_bytes = next(size for size in (1, 2, 4, 8) if vertices < 256**size)
    edges = cursor.skip_lists(vertices, index_bytes)
    view = memoryview(data)
    structure, pickled, too_long = view[: cursor.at], [], []
    kept: list[bytes | memoryview] = []
    for _ in range(cursor.count()):
        start, key_type = cursor.at, cursor.byte()
        cursor.skip(cursor.count())
        name = data[start + 9 : cursor.at].decode("utf-8", "replace")
        type_at, value_type = cursor.at, cursor.byte()
        if key_type > 2 or value_type > _OBJECT:
            raise ReadError(
                f"the gt file is damaged: the property {listed([name])} has no known type."
            )
        cursor.skip_values((1, vertices, edges)[key_type], value_type)
        if value_type == _OBJECT:
            pickled.append(name)
        elif value_type not in _LONG_DOUBLES or long_double_bytes == _LONG_DOUBLE_BYTES:
            kept.append(view[start : cursor.at])
        elif long_double_bytes == 8:  # which is a plain double
            kept.append(
                data[start:type_at] + bytes([value_type - 1]) + view[type_at + 1 : cursor.at]
            )
        else:
            too_long.append(name)
    if cursor.at < len(data):
        raise ReadError("the gt file is damaged: it holds more than it declares.")
    return b"".join([structure, cursor.length.pack(len(kept)), *kept]), pickled, too_long
