import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sirqs_gt.networks import values
from sirqs_gt.networks.delimited import bulk
from sirqs_gt.networks.delimited.columns import Body, read_row_by_row
from sirqs_gt.networks.values import as_text
from tests.networks.support import edges, labels

CELLS = st.sampled_from(
    ["1", "20", "007", "0", "a", "é", '"a"', '""', "", " ", "#", "a b", '"', "9" * 19]
)


@settings(max_examples=400)
@given(
    st.lists(st.lists(CELLS, min_size=2, max_size=2) | st.lists(CELLS, max_size=3), max_size=3),
    st.sampled_from(",\t "),
    st.sampled_from(["\n", "\r\n", "\r"]),
)
def test_reading_in_bulk_equals_reading_row_by_row(rows, delimiter, line_end):
    data = line_end.join(delimiter.join(row) for row in rows).encode()
    fast = bulk.read_in_bulk(data, delimiter, 2)
    if fast is not None:
        careful = read_row_by_row(Body(data, delimiter, 2))
        assert [list(map(as_text, column)) for column in fast] == list(map(list, careful))


@pytest.mark.parametrize(
    "row", ["{0},{1}\n", "/{0},{1}\n\n# x\n", "user {0},user {1}\r\n", '"é{0}","é{1}"\n']
)
def test_regular_tables_are_read_in_bulk_across_blocks(row, monkeypatch):
    monkeypatch.setattr(bulk, "_BLOCK_BYTES", 64)
    data = "".join(row.format(n, n * n) for n in range(300)).encode()
    fast = [list(map(as_text, column)) for column in bulk.read_in_bulk(data, ",", 2)]
    assert fast == list(map(list, read_row_by_row(Body(data, ",", 2))))


@pytest.mark.parametrize("text", ["ida,omar\n", "ida,omar\nomar,yuki\n"])
def test_labels_whose_hashes_collide_stay_apart(text, load, monkeypatch):
    monkeypatch.setattr(values, "_HASH_FACTOR", np.uint64(0))
    assert labels(load(text)) == list(dict.fromkeys(text.replace(",", " ").split()))


def test_named_vertices_keep_their_order_across_blocks(load, monkeypatch):
    monkeypatch.setattr(bulk, "_BLOCK_BYTES", 64)
    monkeypatch.setattr(values, "_ROWS_AT_A_TIME", 16)
    rng = np.random.default_rng(1)
    rows = [(f"u{rng.integers(50)}", "é" * (n // 20) + f"v{rng.integers(9)}") for n in range(300)]
    g = load("source,target\n" + "".join(f"{u},{v}\n" for u, v in rows), directed=True)
    assert labels(g) == list(dict.fromkeys(label for row in rows for label in row))
    assert edges(g) == sorted(set(rows))
