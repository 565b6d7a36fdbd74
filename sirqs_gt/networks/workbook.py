"""A sheet of an .xlsx workbook as CSV text, which the readers of tables then take."""

from __future__ import annotations

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Callable
from contextlib import closing
from itertools import islice
from typing import Any

from sirqs_gt.networks import limits
from sirqs_gt.networks.messages import ReadError, listed, quoted
from sirqs_gt.networks.values import UNSAVED_FORMULA, as_text

Rows = list[list[str]]
_TOP_ROWS = 20  # among which a header is sought
_STRICT = re.compile(rb"purl\.oclc\.org/ooxml/(spreadsheetml|officeDocument|drawingml)/")
_FORMULA = (
    rb"<((?:\w+:)?)c\b([^<>]*)>\s*<\1f\b(?:[^<>]*/>|[^<>]*>[^<]*</\1f>)\s*"
    rb"(?:<\1v ?/>|<\1v>(%b)</\1v>)?\s*</\1c>"
)


def plain_workbook(zipped: zipfile.ZipFile, packed_bytes: int) -> bytes:
    """Return the workbook as openpyxl can read it, or refuse what it would expand without bound.

    openpyxl finds no sheet in Strict Open XML, and cannot tell a formula that was never computed.
    """
    # zipfile holds parts to their stated size.
    size = sum(part.file_size for part in zipped.infolist())
    limits.check_unpacked(size, limits.most_unpacked(packed_bytes))
    parts = {name: zipped.read(name) for name in zipped.namelist()}
    if any(b"<!ENTITY" in part.replace(b"\0", b"") for part in parts.values()):
        raise ReadError(
            "the workbook declares an XML entity, and those are not expanded. Save it again."
        )
    limits.check_parts(b"".join(parts.values()), packed_bytes)
    # XlsxWriter saves every formula as 0, and asks that it be computed when the file is opened.
    is_stale = re.search(rb'fullCalcOnLoad="(?:1|true)"', parts["xl/workbook.xml"])
    formula = re.compile(_FORMULA % (b"0?" if is_stale else b""))
    plain = io.BytesIO()
    with zipfile.ZipFile(plain, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as out:
        for name, part in parts.items():
            part = _STRICT.sub(rb"schemas.openxmlformats.org/\1/2006/", part)
            has_formulas = "worksheets/" in name and re.search(rb"[<:]f[ >]", part)
            out.writestr(name, formula.sub(_unsaved, part) if has_formulas else part)
    return plain.getvalue()


def _unsaved(cell: re.Match[bytes]) -> bytes:
    prefix, attributes, value = cell.groups()
    if b't="str"' in attributes and not value:  # The formula gave an empty text.
        return cell[0]
    place = b"".join(re.findall(rb' r="\w+"', attributes))
    text = UNSAVED_FORMULA.encode()
    return b'<%bc%b t="str"><%bv>%b</%bv></%bc>' % (prefix, place, prefix, text, prefix, prefix)


def sheet_as_csv(data: bytes, is_header: Callable[[list[str]], Any]) -> tuple[bytes, str]:
    """Return the only sheet with cells, else the only one with such a header, and a note on it."""
    most = limits.most_unpacked(len(data))
    sheets = _sheets(data, most)
    headed = [
        name
        for name, rows in sheets.items()
        if any(map(is_header, islice(filter(None, rows), _TOP_ROWS)))
    ]
    names = headed or list(sheets)
    if len(names) != 1:
        held = f"has the sheets {listed(names)}" if names else "is empty"
        raise ReadError(f"the workbook {held}. Save the table to read in a file of its own.")
    rows = sheets[names[0]]
    left = min(next(at for at, cell in enumerate(row) if cell) for row in rows if row)
    width = max(map(len, rows))
    limits.check_unpacked(width * len(rows), most)
    text = io.StringIO()
    # Empty rows are kept, so that a line in a message is the sheet's row.
    csv.writer(text).writerows(row and row[left:] + [""] * (width - len(row)) for row in rows)
    return text.getvalue().encode(), f"from the sheet {quoted(names[0])}"


def _sheets(data: bytes, most: int) -> dict[str, Rows]:
    """Return the visible sheets that have cells. A formula gives the value that was saved."""
    import openpyxl

    sheets: dict[str, Rows] = {}
    size = 0
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of styles and extensions, which hold no values
            book = openpyxl.load_workbook(
                io.BytesIO(data), read_only=True, data_only=True, keep_links=False
            )
            with closing(book):
                for sheet in (each for each in book.worksheets if each.sheet_state == "visible"):
                    sheet.reset_dimensions()  # some writers state them wrongly
                    rows = sheets[sheet.title] = []
                    for cells in sheet.iter_rows(values_only=True):
                        rows.append(row := _texts(cells))
                        size += 8 * (len(cells) + 8) + sum(map(len, row))
                        limits.check_unpacked(size, most)
    except (ReadError, MemoryError):
        raise
    except Exception as error:  # openpyxl lets through whatever its parsers raise
        raise ReadError(f"the workbook is damaged ({quoted(error)}). Save it again.") from None
    return {name: rows for name, rows in sheets.items() if any(rows)}


def _texts(cells: tuple[Any, ...]) -> list[str]:
    row = ["" if cell is None else as_text(cell).strip() for cell in cells]
    while row and not row[-1]:
        row.pop()
    return row
