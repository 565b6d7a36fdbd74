"""Where a table starts: below its comments and its title."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from sirqs_gt.networks.delimited.columns import Body
from sirqs_gt.networks.delimited.delimiter import Sample, best_sample
from sirqs_gt.networks.delimited.header import (
    endpoint_names,
    has_names,
    is_units,
    words_over_values,
)
from sirqs_gt.networks.delimited.records import Record, split
from sirqs_gt.networks.messages import ReadError, quoted
from sirqs_gt.networks.options import BLANKS
from sirqs_gt.networks.values import SPREADSHEET_ERRORS, is_number

_MOST_TITLE_ROWS = 8


@dataclass
class Layout:
    """A table's first rows, and what stands above them."""

    delimiter: str
    width: int
    head: list[Record]
    whole: bool  # the head is all of the table
    comments: list[str]  # those above the table, with their marks
    notes: list[str]
    is_data: Callable[[Record], bool]

    def skip_units(self) -> bool:
        """Drop a row of units under the header, and tell whether there was one."""
        rows = [row.cells for row in self.head]
        if len(rows) < 3 or any(map(is_number, rows[0])) or not is_units(rows[1], rows[2:]):
            return False
        self.notes.append(f"the units on line {self.head.pop(1).line} skipped")
        return True

    def header_cells(self) -> list[str]:
        """Return the first row, with a cell for each column."""
        first, *later = self.head
        cells = list(first.cells)
        numbered = all(row.cells[0] == str(number) for number, row in enumerate(later, start=1))
        if later and len(cells) == self.width - 1 and numbered and all(r.cells[-1] for r in later):
            return ["", *cells]  # R's write.table gives the row names no header cell
        while len(cells) > self.width and not cells[-1]:
            cells.pop()
        return cells

    def commented_header(self, wanted: Sequence[str]) -> list[str] | None:
        """Return the last comment's words if they name the columns, as in '# source target'."""
        if not self.comments or '"' in self.comments[-1] or endpoint_names(self.head[0].cells):
            return None
        for delimiter in (self.delimiter, BLANKS):
            cells = split(self.comments[-1].lstrip("#% "), delimiter, 0) or []
            is_names = endpoint_names(cells, weak=True) or has_names(cells, wanted)
            if len(cells) == self.width and is_names:
                return cells
        return None

    def body(self, data: bytes, width: int, *, header: bool, ragged: bool = False) -> Body:
        """Return the rows of data."""
        rows, last = self.head[header:], self.head[-1]
        if not rows and not self.whole:
            raise ReadError("the row below the header cannot be split into cells.", last.line + 1)
        start, line = (rows[0].start, rows[0].line) if rows else (len(data), last.line)
        return Body(data, self.delimiter, width, start, line, self.is_data, ragged)


def find_layout(data: bytes, delimiter: str | None, wanted: Sequence[str] = ()) -> Layout:
    """Return the layout. `wanted` are column names that the user expects in the header."""
    found = best_sample(data, delimiter)
    if found.error and (len(found.records) < 2 or found.width == 1):
        raise found.error
    is_data = _hashtag_rule(data, found, wanted)
    head = [record for record in found.records if not record.may_be_comment or is_data(record)]
    if not head:
        raise ReadError("it holds no rows, only comments or empty lines.")
    titles = _count_titles(head, found, wanted)
    notes = [f"the title on line {row.line} skipped" for row in head[:titles]]
    above = data[: head[titles].start].decode().splitlines()
    comments = [line.strip() for line in above if line.lstrip().startswith(("#", "%"))]
    return Layout(
        found.delimiter, found.width, head[titles:], found.whole, comments, notes, is_data
    )


def _hashtag_rule(data: bytes, found: Sample, wanted: Sequence[str]) -> Callable[[Record], bool]:
    """Return the rule for a row like '#rumor,ida': an edge from a hashtag, or a comment."""
    width, blanks = found.width, found.delimiter == BLANKS
    plain = [record for record in found.records if not record.may_be_comment]
    first_plain = plain[0].line if plain else 0
    seen = {cell for record in plain for cell in record.cells}
    headed = bool(plain) and endpoint_names(plain[0].cells) is not None
    numbered = bool(plain) and all(is_number(r.cells[0]) for r in plain[1:] or plain)
    only_marked = len(plain) <= 1 and not numbered and found.records[-1:] != plain
    gap = rb" \t" if blanks else re.escape(found.delimiter.encode())
    second_is_marked = re.compile(rb'(?m)^(?![#%%]+\s)[^\n%b]+[%b][ "]*[#%%]\w' % (gap, gap))
    hashtags: list[bool] = []

    def is_data(record: Record) -> bool:
        cells, above = record.cells, record.line < first_plain
        if len(cells) == width and cells[0] in SPREADSHEET_ERRORS:
            raise ReadError(
                f"{quoted(cells[0])} is a spreadsheet's error. Correct the cell or remove the row.",
                record.line,
            )
        if len(cells) != width or numbered or endpoint_names(cells) or (above and headed):
            return False
        if above and has_names([cell.lstrip("#%") for cell in cells], wanted):
            return False
        if not hashtags:
            hashtags.append(only_marked or second_is_marked.search(data) is not None)
        if hashtags[0]:
            return True
        if " " in cells[0] or (above and blanks and not seen.intersection(cells)):
            return False
        raise ReadError(
            f"{quoted(cells[0])} may start a comment or be a label. Put a blank after the "
            "mark of a comment, or double quotes around a label.",
            record.line,
        )

    return is_data


def _count_titles(head: list[Record], found: Sample, wanted: Sequence[str]) -> int:
    """Return how many rows at the top are no part of the table."""
    rows = [record.cells for record in head]
    if wanted and all(
        len(row) == 1 for row in rows[1:]
    ):  # In one column, only a name tells the header.
        top = rows[:_MOST_TITLE_ROWS]
        return next(
            (at for at, row in enumerate(top) if row[1:] == [] and has_names(row, wanted)), 0
        )
    if rows and not any(rows[0][1:]) and (count := _count_rows_above_gap(head, found.width)):
        return count
    count = 0
    for at, row in enumerate(rows[:-1][:_MOST_TITLE_ROWS]):
        later = rows[at + 1 :]
        filled = [cell for cell in row if cell]
        is_full = len(row) == found.width and len(filled) > 1
        # Under a plain header, a wanted name is a value: the role 'node', say.
        is_below_header = (
            at > 0 and len(rows[0]) == found.width and all(map(str.isidentifier, rows[0]))
        )
        if is_full and (endpoint_names(row) or (has_names(row, wanted) and not is_below_header)):
            return at
        if len(row) == found.width - 1 and (
            endpoint_names(row, weak=True) or (filled[1:] and has_names(row, wanted))
        ):
            return at  # R gives its row names no header cell
        if is_number(filled[0]) or any(filled[0] in other for other in later):
            break
        above_numbers = all(is_number(other[0]) for other in later[1:] or later)
        if found.delimiter == BLANKS:
            is_title = above_numbers and not is_full and not is_number(filled[-1])
        else:
            is_title = len(filled) == 1 and row[0] != "" and (" " in row[0] or above_numbers)
        count += is_title and count == at
    return count


def _count_rows_above_gap(head: list[Record], width: int) -> int:
    """Under a title, all is title up to an empty line that a header follows. 0 if there is none."""
    rows = [record.cells for record in head]
    for at in range(2, min(len(rows) - 1, _MOST_TITLE_ROWS)):
        if is_number(rows[at - 1][0]) or endpoint_names(rows[at - 1], weak=True):
            break  # The table has begun.
        is_apart = head[at].line > head[at - 1].line + 1 and len(rows[at]) == width
        is_first = is_apart and rows[at] not in rows[:at]
        if is_first and words_over_values(rows[at], rows[at + 1 :])[:2] == [0, 1]:
            return at
    return 0
