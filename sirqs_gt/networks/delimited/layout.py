"""Where a table starts: below its comments and its title."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from sirqs_gt.networks.delimited.delimiter import Sample, best_sample
from sirqs_gt.networks.delimited.header import endpoint_names, has_names
from sirqs_gt.networks.delimited.records import Record
from sirqs_gt.networks.messages import ReadError, quoted
from sirqs_gt.networks.options import BLANKS
from sirqs_gt.networks.values import is_number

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


def find_layout(data: bytes, delimiter: str | None, wanted: Sequence[str] = ()) -> Layout:
    """Return the layout. `wanted` are column names that the user expects in the header."""
    found = best_sample(data, delimiter)
    if found.error and (len(found.records) < 2 or found.width == 1):
        raise found.error
    is_data = _rule_for_marked_rows(data, found)
    head = [record for record in found.records if not record.marked or is_data(record)]
    if not head:
        raise ReadError("it holds no rows, only comments or empty lines.")
    titles = _count_titles(head, found, wanted)
    notes = [f"the title on line {row.line} skipped" for row in head[:titles]]
    above = data[: head[titles].start].decode().splitlines()
    comments = [line.strip() for line in above if line.lstrip().startswith(("#", "%"))]
    return Layout(
        found.delimiter, found.width, head[titles:], found.whole, comments, notes, is_data
    )


def _rule_for_marked_rows(data: bytes, found: Sample) -> Callable[[Record], bool]:
    """Return the rule for a row like '#rumor,ida': an edge from a hashtag, or a comment."""
    width, blanks = found.width, found.delimiter == BLANKS
    plain = [record for record in found.records if not record.marked]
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
        if len(cells) != width or numbered or endpoint_names(cells) or (above and headed):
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
    count = 0
    for at, row in enumerate(rows[:-1][:_MOST_TITLE_ROWS]):
        later = rows[at + 1 :]
        filled = [cell for cell in row if cell]
        is_full = len(row) == found.width and len(filled) > 1
        if is_full and (endpoint_names(row) or has_names(row, wanted)):
            return at
        if len(row) == found.width - 1 and endpoint_names(row, weak=True):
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
