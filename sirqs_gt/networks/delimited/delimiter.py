"""Finding what separates the cells of a table, from its first rows."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass

from sirqs_gt.networks.delimited.header import endpoint_names
from sirqs_gt.networks.delimited.records import Record, records
from sirqs_gt.networks.messages import ReadError
from sirqs_gt.networks.options import BLANKS, DELIMITER_NAMES
from sirqs_gt.networks.values import is_number

_SAMPLE_ROWS = 200
_SAMPLE_BYTES = 2**18


@dataclass
class Sample:
    """The first rows, as one delimiter splits them."""

    delimiter: str
    records: list[Record]
    whole: bool  # there are no more rows
    error: ReadError | None  # what stopped the splitting

    @property
    def rows(self) -> list[list[str]]:
        """The cells of the rows that cannot be comments, or of all if there are none."""
        plain = [record.cells for record in self.records if not record.may_be_comment]
        return plain or [record.cells for record in self.records]

    @property
    def width(self) -> int:
        """The commonest number of cells above one. Later rows win a tie, as titles come first."""
        widths = Counter(len(row) for row in reversed(self.rows) if len(row) > 1)
        return widths.most_common(1)[0][0] if widths else 1

    @property
    def fit(self) -> float:
        """The share of the rows that have that width."""
        rows, width = self.rows, self.width
        fitting = sum(len(row) == width > 1 for row in rows)
        return fitting / max(1, len(rows) + (self.error is not None))

    @property
    def splits_most_rows(self) -> bool:
        rows = self.rows
        return 2 * sum(len(row) > 1 for row in rows) >= max(1, len(rows))

    @property
    def names_endpoints(self) -> bool:
        width = self.width
        return any(endpoint_names(row) for row in self.rows[:6] if 0 <= width - len(row) <= 1)


def sample(data: bytes, delimiter: str, start: int = 0, line: int = 1) -> Sample:
    """Split the first rows."""
    found: list[Record] = []
    plain = 0
    try:
        for record in records(data, delimiter, start, line):
            is_far = len(found) > 2 and record.start - found[0].start > _SAMPLE_BYTES
            if plain == _SAMPLE_ROWS or is_far:
                return Sample(delimiter, found, whole=False, error=None)
            found.append(record)
            plain += not record.may_be_comment
    except ReadError as error:
        return Sample(delimiter, found, whole=False, error=error)
    return Sample(delimiter, found, whole=True, error=None)


def best_sample(data: bytes, delimiter: str | None) -> Sample:
    """Return the first rows under the delimiter given, declared or found."""
    declared = re.match(rb'(?i)"?sep=([,;|\t])"?[,;]*(?:\r\n?|\n)', data)  # Excel's hint
    if declared:
        return sample(data, delimiter or declared[1].decode(), declared.end(), 2)
    if delimiter:
        return sample(data, delimiter)
    blanks = sample(data, BLANKS)
    marks = [sample(data, mark) for mark in "\t;,|" if mark.encode() in data]
    fitting = [one for one in marks if one.splits_most_rows and not _blanks_fit_better(blanks, one)]
    if not fitting:
        # A quote that no delimiter gets past is better told as such than as a lack of columns.
        broken = [one for one in marks if one.error and blanks.width == 1]
        return broken[0] if broken else blanks
    chosen = _best_of(fitting)
    if not chosen.names_endpoints and _is_inside_both_labels(chosen.delimiter, blanks):
        raise _unclear(chosen, blanks)
    return chosen


def _blanks_fit_better(blanks: Sample, other: Sample) -> bool:
    """Tell whether blanks separate the cells although this mark stands in most rows."""
    rows = blanks.rows
    if blanks.error or not rows or other.names_endpoints:
        return False
    if all(len(row) == 3 and row[2].startswith("{") for row in rows):  # NetworkX's attributes
        return True
    if other.delimiter == "\t":
        inner_blanks = any(" " in cell for row in other.rows if row[1:] for cell in row)
        if inner_blanks:
            return blanks.fit == 1 and all(is_number(cell) for row in rows for cell in row)
        return blanks.fit > other.fit
    if other.delimiter == "," and blanks.width > 2:
        with_commas = [cell for row in rows for cell in row if "," in cell]
        if all(re.fullmatch(r"[-+]?\d+,\d+(?:[eE][-+]?\d+)?", cell) for cell in with_commas):
            return True
    return blanks.fit > other.fit and (blanks.names_endpoints or other.fit <= 0.5)


def _best_of(samples: list[Sample]) -> Sample:
    samples = [one for one in samples if one.names_endpoints] or samples
    samples = [one for one in samples if not one.error] or samples
    samples = [one for one in samples if not _follows_another(one, samples)] or samples
    first = samples[0]
    if first.delimiter == "\t" and all(len(row) > 1 for row in first.rows[1:]):
        return first
    best = max(one.fit for one in samples)
    first, *rivals = [one for one in samples if one.fit == best]
    for rival in rivals:
        cells = (cell for row in first.rows for cell in row)
        # Commas in "Moss, Ida" and in "0,5" separate nothing.
        if rival.delimiter != "," or any(re.search(r",(?![ \d])|\D,\d", cell) for cell in cells):
            raise _unclear(first, rival)
    return first


def _follows_another(one: Sample, samples: list[Sample]) -> bool:
    """Tell whether a tab only pads the real delimiter, as in 'a,<tab>b'."""
    others = tuple(other.delimiter for other in samples if other is not one)
    return one.delimiter == "\t" and all(row[0].endswith(others) for row in one.rows)


def _is_inside_both_labels(mark: str, blanks: Sample) -> bool:
    """Tell whether the rows also read as two labels that hold the mark, as in '(0,1) (0,2)'."""
    return blanks.fit == 1 and all(
        mark in row[0][1:-1] and mark in row[1][1:-1] and all(map(is_number, row[2:]))
        for row in blanks.rows
    )


def _unclear(one: Sample, other: Sample) -> ReadError:
    first, second = DELIMITER_NAMES[one.delimiter], DELIMITER_NAMES[other.delimiter]
    return ReadError(
        f"it is unclear what separates the cells. Say which with --delimiter {first} or "
        f"--delimiter {second}.",
        one.records[0].line,
    )
