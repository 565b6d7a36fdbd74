import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sirqs_gt.common.tables import read_table, write_table
from sirqs_gt.errors import StorageError
from sirqs_gt.networks import load_network
from tests.labels import AWKWARD, sharing_a_folder
from tests.networks.support import by_label


@sharing_a_folder
@given(names=st.lists(AWKWARD, min_size=1, max_size=6, unique=True), data=st.data())
def test_tables(names, data, tmp_path):
    shares = [data.draw(st.floats(allow_nan=False, allow_infinity=False)) for _ in names]
    frame = pd.DataFrame({"name": names, "=share": shares, "count": range(len(names))})
    write_table(frame, tmp_path / "table.csv")
    assert read_table(tmp_path / "table.csv").to_dict("list") == frame.to_dict("list")
    g = load_network(nx.empty_graph(names), vertex_table=tmp_path / "table.csv")
    assert by_label(g, "=share") == dict(zip(names, shares, strict=True))


def test_only_formulas_are_escaped(tmp_path):
    names = ["=1+1", " @a", "+x", "'=1", "-3", "'tis", "a;=1", None]
    write_table(pd.DataFrame({"source": names, "x": -0.1}), tmp_path / "t.csv")
    cells = [line.removesuffix(",-0.1") for line in (tmp_path / "t.csv").read_text().splitlines()]
    assert cells[1:] == ["'=1+1", "' @a", "'+x", "''=1", "-3", "'tis", '"a;=1"', ""]
    assert read_table(tmp_path / "t.csv")["source"].isna().tolist() == [False] * 7 + [True]


def test_gaps_and_truths_in_a_table(tmp_path):
    frame = pd.DataFrame({"x": [np.nan, np.inf], "b": [True, False], "to": ["I", "R"]})
    write_table(frame, tmp_path / "t.csv")
    pd.testing.assert_frame_equal(read_table(tmp_path / "t.csv"), frame.astype({"to": object}))
    with pytest.raises(StorageError, match="Cannot read"):
        read_table(tmp_path / "absent.csv")
