"""graph-tool's graphs, and its binary format.

graph-tool's loader trusts every length in a file and unpickles object properties, which runs
code. So the file is walked first, and the loader gets it without those properties.
"""

from __future__ import annotations

import io
import struct

import numpy as np

from sirqs_gt.compat import graph_tool
from sirqs_gt.networks.labels import label_vertices
from sirqs_gt.networks.messages import ReadError, listed
from sirqs_gt.networks.options import ReadOptions
from sirqs_gt.networks.raw import RawNetwork

_MAGIC = b"\xe2\x9b\xbe gt"
# Value types by their number in the file: six scalars, a string, vectors of these, an object.
_SCALAR_BYTES = (1, 2, 4, 8, 8, 16)
_STRING, _STRING_VECTOR, _OBJECT = 6, 13, 14


def read(data: bytes, options: ReadOptions) -> RawNetwork:
    """Read a .gt file."""
    safe, pickled = _without_objects(data)
    try:
        raw = from_graph(graph_tool.load_graph(io.BytesIO(safe), fmt="gt"))
    except (OSError, ValueError, RuntimeError, KeyError, TypeError) as error:
        raise ReadError(f"the gt file is damaged ({str(error).strip()}). Save it again.") from None
    warn_of_pickles(raw, pickled)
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
        vertex_columns=dict(g.vp.items()),
        edge_columns=dict(g.ep.items()),
        graph_properties=dict(g.gp.items()),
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

    def __init__(self, data: bytes) -> None:
        self.data, self.at = data, len(_MAGIC) + 1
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
            self.skip(count * _SCALAR_BYTES[value_type])
        elif value_type in (_STRING, _OBJECT):
            self.skip_lists(count, 1)
        elif value_type == _STRING_VECTOR:
            for _ in range(count):
                self.skip_lists(self.count(), 1)
        else:
            self.skip_lists(count, _SCALAR_BYTES[value_type - _STRING - 1])


def _cut_short() -> ReadError:
    return ReadError("the gt file is cut short or damaged: it declares more than it holds.")


def _without_objects(data: bytes) -> tuple[bytes, list[str]]:
    """Check every length, and return the file without object properties, and their names."""
    if not data.startswith(_MAGIC + b"\x01"):
        raise ReadError("it does not start as a gt file of version 1 does. Check the format.")
    cursor = _Cursor(data)
    cursor.skip(cursor.count())  # the comment
    cursor.byte()  # whether it is directed
    vertices = cursor.count()
    index_bytes = next(size for size in (1, 2, 4, 8) if vertices < 256**size)
    edges = cursor.skip_lists(vertices, index_bytes)
    view = memoryview(data)
    structure, kept, pickled = view[: cursor.at], [], []
    for _ in range(cursor.count()):
        start, key_type = cursor.at, cursor.byte()
        cursor.skip(cursor.count())
        name = data[start + 9 : cursor.at].decode("utf-8", "replace")
        value_type = cursor.byte()
        if key_type > 2 or value_type > _OBJECT:
            raise ReadError(
                f"the gt file is damaged: the property {listed([name])} has no known type."
            )
        cursor.skip_values((1, vertices, edges)[key_type], value_type)
        if value_type == _OBJECT:
            pickled.append(name)
        else:
            kept.append(view[start : cursor.at])
    if cursor.at < len(data):
        raise ReadError("the gt file is damaged: it holds more than it declares.")
    if not pickled:
        return data, []
    return b"".join([structure, cursor.length.pack(len(kept)), *kept]), pickled
