import pandas as pd
import pytest

from sirqs_gt.errors import NetworkError
from sirqs_gt.networks.small_table import read_small_table


def test_columns_and_places(write):
    path = write("Daily counts\n\nStep;Spreaders;\n0;3;\n# a holiday\n1;;\n")
    table = read_small_table(path, ["step"])
    assert (table.header, table.delimiter) == (["Step", "Spreaders"], ";")
    assert table.columns[1].tolist() == ["3", ""]
    assert (table.place(1), table.source) == (6, str(path))


def test_a_frame_keeps_its_values():
    table = read_small_table(pd.DataFrame({"step": [2**60, 1], "n": 0.5}, index=[7, 9]), ["step"])
    assert (table.columns[0].tolist(), table.place(1)) == ([2**60, 1], "row 9")


def test_errors_name_the_file(write):
    with pytest.raises(NetworkError, match=r"counts, line 3: .*3 cells"):
        read_small_table(write("step,n\n0,1\n1,2,3\n2,3\n", "counts"), ["step"])


@pytest.mark.parametrize("cell", ["#DIV/0!", "#N/A", "#REF!"])
@pytest.mark.parametrize("above", [2, 50_000])
def test_a_spreadsheets_error_is_no_comment(write, load, cell, above):
    rows = "".join(f"{row},{row + 1}\n" for row in range(above)) + f"{cell},3\n7,9\n"
    cause = rf"line {above + 2}: '{cell}' is a spreadsheet's error"
    with pytest.raises(NetworkError, match=cause):
        read_small_table(write(f"step,n\n{rows}"), ["step"])
    with pytest.raises(NetworkError, match=cause):
        load(f"source,target\n{rows}")
