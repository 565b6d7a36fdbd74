import datetime
import io
import re
import zipfile

import openpyxl
import pytest

from sirqs_gt.errors import NetworkError, SettingError
from sirqs_gt.networks import load_network, reading_of
from tests.networks.support import by_label, edges, saved, zipped

EDGES = [["Source", "Target"], ["ida", "Moss, Omar"], [7, "ida"]]


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return saved(book.save)


@pytest.mark.parametrize(
    "sheets",
    [
        {"a": EDGES},
        {"a": EDGES[1:], "empty": []},
        {"a": [["Survey"], ["Saved:", datetime.date(2024, 3, 15)], [], *EDGES]},
        {"a": [[], *([None, None, *row] for row in EDGES)]},
        {"about": [["Asked in May"]], "a": EDGES},
    ],
)
def test_the_table_is_found(sheets, load):
    g = load(workbook(**sheets))
    assert edges(g) == [("7", "ida"), ("Moss, Omar", "ida")]
    assert "xlsx" in reading_of(g).summary()
    assert "from the sheet 'a'" in reading_of(g).notes


def test_numbers_and_dates(load):
    rows = [["from", "to", "w", "t"], [1, 2.0, 1 / 4, datetime.datetime(1970, 1, 2, 0, 1)]]
    g = load(workbook(a=rows), weights="w", times="t")
    assert edges(g, "weight", "time") == [("1", "2", 0.25, 86_460)]


def test_edges_and_people_in_one_workbook(write):
    people = [["People"], ["age", "Name"], [3, "ida"], [4, 7], [5, "Moss, Omar"]]
    path = write(workbook(people=people, links=EDGES))
    g = load_network(path, vertex_table=path)
    assert by_label(g, "age") == {"ida": 3, "7": 4, "Moss, Omar": 5}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (workbook(may=EDGES, june=EDGES), "'may', 'june'"),
        (workbook(a=[]), "empty"),
        (workbook(a=[[], *EDGES, [], ["ida", "=A1"]]), "line 6: .*empty endpoint"),
        (workbook(a=[*EDGES, ["ida", 1.152921504606847e18]]), "line 4: .*too large"),
        (zipped({"xl/workbook.xml": ""}), "damaged"),
    ],
    ids=["two sheets", "empty", "formula without a value", "rounded id", "damaged"],
)
def test_refusals(content, message, load):
    with pytest.raises(NetworkError, match=message):
        load(content)


@pytest.mark.parametrize("option", [{"delimiter": ";"}, {"encoding": "utf-8"}, {"format": "gml"}])
def test_options_for_text_are_refused(option, load):
    with pytest.raises(SettingError, match="no meaning for a workbook"):
        load(workbook(a=EDGES), **option)


def test_a_row_far_beyond_any_sheet(load):
    with zipfile.ZipFile(io.BytesIO(workbook(a=EDGES))) as book:
        parts = {name: book.read(name) for name in book.namelist()}
    sheet = "xl/worksheets/sheet1.xml"
    parts[sheet] = parts[sheet].replace(b'<row r="3"', b'<row r="99999999999"')
    with pytest.raises(NetworkError, match="limit"):
        load(zipped(parts))


def with_formula(cell, value, *, computed):
    """Return a workbook whose formula has this saved value, as XlsxWriter or Excel leave it."""
    rows = [["from", "to", "note"], [1, 2, "x"], [2, 3, "y"]]
    rows[2][cell] = "=A2"
    with zipfile.ZipFile(io.BytesIO(workbook(a=rows))) as book:
        parts = {name: book.read(name) for name in book.namelist()}
    sheet = "xl/worksheets/sheet1.xml"
    parts[sheet] = re.sub(rb"</f><v(?: ?/>|></v>)", b"</f><v>%d</v>" % value, parts[sheet])
    if computed:
        parts["xl/workbook.xml"] = parts["xl/workbook.xml"].replace(b'fullCalcOnLoad="1"', b"")
    return zipped(parts)


def test_a_formula_that_was_never_computed_is_not_zero(load):
    with pytest.raises(NetworkError, match="line 3: a formula with no saved value"):
        load(with_formula(1, 0, computed=False))
    assert ("0", "2") in edges(load(with_formula(1, 0, computed=True)))
    assert ("2", "7") in edges(load(with_formula(1, 7, computed=False)))
    assert ("2", "3") in edges(load(with_formula(2, 0, computed=False)))
