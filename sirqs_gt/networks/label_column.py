"""Which column of a table names the network's vertices, for vertex tables and observations."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Iterable
from functools import cache, cached_property

import numpy as np

from sirqs_gt.networks import values
from sirqs_gt.networks.delimited.header import LABEL_HEADERS, names_people
from sirqs_gt.networks.messages import ReadError, listed, quoted
from sirqs_gt.networks.raw import objects
from sirqs_gt.networks.small_table import Table

_ROW_NUMBERS = re.compile(
    r"(?i)|#|no\.?|nr\.?|number|s[/.]? ?no?\.?|row[ _]?(?:id|no|number)?|index|unnamed: 0|x|\.{3}1"
)


class Labels:
    """A network's labels, in whichever way a table spells them."""

    def __init__(self, labels: Iterable[object]) -> None:
        self.known = dict.fromkeys(map(str, labels))

    @cached_property
    def _by_spelling(self) -> dict[str, str]:
        return {_spelling(label): label for label in sorted(self.known)}

    def in_column(self, column: np.ndarray) -> np.ndarray:
        """Return the cells as text, spelled as the network spells those that it has."""
        codes, distinct = values.distinct_cells(column)
        texts = [
            text if text in self.known else self._by_spelling.get(plain := _spelling(text), plain)
            for text in map(values.as_text, distinct)
        ]
        return objects(texts)[codes]

    def read(self, table: Table, at: int) -> np.ndarray:
        """Return the column of labels, or refuse a cell that is none."""
        column = table.columns[at]
        if all(type(cell) is str and cell and cell in self.known for cell in column.tolist()):
            return column
        codes, texts = values.text_codes(column, "label", table.place)
        labels = self.in_column(texts)
        if not all(label in self.known for label in labels):
            values.check_labels(labels, "label", lambda c: table.place(int(np.argmax(codes == c))))
        return labels[codes]

    def choose_column(
        self,
        table: Table,
        among: list[int],
        warn: Callable[[str], None],
        *,
        repeats: bool = False,
        headed: list[int] | None = None,
    ) -> int:
        """Return the column that holds most labels, unless it may only number the rows.

        `repeats` says that a vertex may have several rows. `headed` are the only columns to choose
        from, if the others `among` serve only to raise a doubt.
        """
        header = table.header
        if headed and [header[at].casefold() for at in headed] == ["name"]:
            return headed[0]  # Nothing can raise a doubt, and a long column takes time to read.
        cells = cache(lambda at: self.in_column(table.columns[at]))
        distinct = cache(lambda at: set(cells(at)))
        found = cache(lambda at: len(distinct(at) & self.known.keys()))
        rows = len(table.columns[0])
        named = [at for at in among if header[at].casefold() in LABEL_HEADERS]
        # Values that happen to be labels, such as ages, count only if no likelier column holds any.
        for candidates in [headed] if headed else (sorted({*named, among[0]}), among):
            best = max(candidates, key=lambda at: (found(at), at in named))
            if (best in named and found(best)) or found(best) >= min(len(self.known), rows):
                break
        if not found(best) and not headed:
            raise ReadError(
                f"no column holds the network's labels, such as {listed(list(self.known)[:3])}. "
                "Put each vertex's label under 'name'."
            )
        is_id = header[best].casefold() == "id"
        if not (is_id or _ROW_NUMBERS.fullmatch(header[best])):
            return best
        if not all(map(str.isdigit, distinct(best))):
            return best
        doubtful = []
        for at in among:
            holds_some = self.known.keys() & set(self.in_column(table.columns[at][:1000]))
            if not holds_some or (cells(at) == cells(best)).all():
                continue
            # A column of classes may be headed 'label' too, and one of people may hold a slip.
            is_varied = len(distinct(at)) == rows or (repeats and len(distinct(at)) > 2)
            fits = found(at) >= found(best) or (is_varied and 2 * found(at) > len(distinct(at)))
            if fits and names_people(header[at], but="label" if is_id else ""):  # as in Gephi
                if repeats or not is_id or found(at) >= found(best):
                    warn(
                        f"the labels are read from {quoted(header[at])}, as "
                        f"{quoted(header[best] or 'the first column')} may only number the rows"
                    )
                    return at
                doubtful.append(quoted(header[at]))
            elif len(distinct(at)) == rows and found(at) == (rows if repeats else len(self.known)):
                doubtful.append(quoted(header[at]))
        if doubtful and not is_id:
            raise ReadError(
                f"the labels may be in the first column or in {doubtful[0]}. Give the right one "
                "the header 'name'."
            )
        if doubtful:
            warn(
                f"the labels are read from {quoted(header[best])}, but {doubtful[0]} holds labels "
                "too (if it is meant, remove the other column)"
            )
        return best


def _spelling(label: str) -> str:
    """Return one spelling for 2 and 2.0, and for an accent as part of its letter or after it."""
    return values.without_zero_decimals(unicodedata.normalize("NFC", label.strip()))
