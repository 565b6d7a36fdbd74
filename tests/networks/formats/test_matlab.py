import numpy as np
import pytest
from scipy import sparse
from scipy.io import savemat

from sirqs_gt.errors import NetworkError
from tests.networks.support import PATH, edges, pairs, saved


@pytest.mark.parametrize("compressed", [False, True])
def test_facebook100(compressed, load):
    content = {
        "A": sparse.csc_matrix(PATH),
        "local_info": np.arange(28, dtype=np.uint16).reshape(4, 7),
    }
    g = load(saved(savemat, content, do_compression=compressed))
    assert (g.num_vertices(), edges(g)) == (4, pairs("1-2 2-3"))
    assert list(g.vp["dorm"]) == [4, 11, 18, 25]


def test_matlab_matrix_within_a_struct(load):
    content = {"Problem": {"title": "a path", "A": sparse.csc_matrix(PATH > 0)}}
    assert edges(load(saved(savemat, content))) == pairs("1-2 2-3")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (saved(savemat, {"X": PATH, "Y": PATH}), "'X', 'Y'"),
        (saved(savemat, {"X": np.ones((2, 3))}), "no square matrix"),
        (saved(savemat, {"A": PATH})[:-9], "cut short"),
        (b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM", "-v7"),
    ],
    ids=["two", "none", "cut", "HDF5"],
)
def test_matlab_refusals(content, message, load):
    with pytest.raises(NetworkError, match=message):
        load(content)


@pytest.mark.parametrize("storage", [np.array, sparse.csc_array])
def test_any_byte_may_be_damaged(storage, load):
    whole = saved(savemat, {"A": storage(PATH)})
    refused = 0
    for at in range(128, len(whole)):
        for byte in (0, 14, 255):
            try:
                assert load(whole[:at] + bytes([byte]) + whole[at + 1 :]).num_vertices() == 4
            except NetworkError:
                refused += 1
    assert refused > 50
