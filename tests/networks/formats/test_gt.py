import struct

import numpy as np
import pytest

from sirqs_gt.common.compat import graph_tool
from sirqs_gt.errors import NetworkError, SIRQSWarning
from sirqs_gt.networks.formats import gt
from tests.networks.support import edges, labels, pairs, saved


def test_a_saved_view_is_what_it_showed(load):
    g = graph_tool.Graph(directed=False)
    g.add_edge_list([(0, 1), (1, 2)])
    view = graph_tool.GraphView(g, vfilt=np.array([False, True, True]))
    view.vp["name"] = view.own_property(g.new_vp("string", vals=["a", "b", "c"]))
    assert edges(load(saved(view.save, fmt="gt"))) == pairs("b-c")


def test_big_endian_gt(load):
    def lengths(*counts):
        return struct.pack(f">{len(counts)}Q", *counts)

    data = b"\xe2\x9b\xbe gt\x01\x01" + lengths(0) + b"\0" + lengths(2, 1) + b"\x01" + lengths(0, 0)
    assert edges(load(data)) == pairs("0-1")


def with_long_doubles(value):
    """Return a gt file of one vertex, with this long double as `x`, and then the int `n`."""

    def lengths(*counts):
        return struct.pack(f"<{len(counts)}Q", *counts)

    graph = b"\xe2\x9b\xbe gt\x01\0" + lengths(0) + b"\0" + lengths(1, 0, 3)
    scalar = b"\x01" + lengths(1) + b"x\x05" + value
    vector = b"\x01" + lengths(1) + b"v\x0c" + lengths(2) + 2 * value
    return graph + scalar + vector + b"\x01" + lengths(1) + b"n\x02" + struct.pack("<i", 7)


@pytest.mark.parametrize(
    "value", [struct.pack("<d", 0.25), np.longdouble(0.25).tobytes()], ids=["double", "native"]
)
def test_long_doubles_of_either_size(value, load):
    g = load(with_long_doubles(value))
    assert (g.vp["x"][0], list(g.vp["v"][0]), g.vp["n"][0]) == (0.25, [0.25, 0.25], 7)


def test_long_doubles_longer_than_ours_are_left_out(load, monkeypatch):
    monkeypatch.setattr(gt, "_LONG_DOUBLE_BYTES", 8)
    with pytest.warns(SIRQSWarning, match=r"long double.*'x', 'v'"):
        g = load(with_long_doubles(bytes(16)))
    assert (sorted(g.vp.keys()), g.vp["n"][0]) == (["n", "name"], 7)


def test_text_that_is_not_utf8(load):
    g = load("a,b,kin\n", layers=3)
    g.vp["town"] = g.new_vp("string", vals=["Koln", "Bonn"])
    data = saved(g.save, fmt="gt")
    with pytest.warns(SIRQSWarning, match="'town' is not UTF-8"):
        assert labels(load(data.replace(b"Koln", b"K\xf6ln"))) == ["a", "b"]
    with pytest.raises(NetworkError, match="not UTF-8"):
        load(data.replace(b"kin", b"k\xefn"), layers="layer")
