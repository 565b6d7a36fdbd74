"""Which column of a table names the network's vertices, for vertex tables and observations."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Iterable
from functools import cache

import numpy as np

from sirqs_gt.networks import values
from sirqs_gt.networks.delimited.numbering import without_zero_decimals
from sirqs_gt.networks.messages import ReadError, listed, quoted
from sirqs_gt.networks.raw import objects
from sirqs_gt.networks.small_table import Table

LABEL_HEADERS = ("name", "id", "label", "vertex", "node")
_ROW_NUMBERS = re.compile(
    r"(?i)|#|no\.?|nr\.?|number|s[/.]? ?no?\.?|row[ _]?(?:id|no|number)?|index|unnamed: 0|x|\.{3}1"
)
_PEOPLE = re.compile(
    r"(?i)name|(?:who|person|pupil|student|user|member|participant|subject|patient|actor|agent"
    r"|author|employee|account|node|vertex)[ _.-]?(?:id|name|no\.?|number)?"
)


def names_people(header: str) -> bool:
    """Tell whether a header is one of those that stand over labels."""
    return header.casefold() in LABEL_HEADERS or _PEOPLE.fullmatch(header) is not None


class Labels:
    """A network's labels, in whichever way a table spells them."""

    def __init__(self, labels: Iterable[object]) -> None:
        self.known = dict.fromkeys(map(str, labels))
        self._by_spelling = {_spelling(label): label for label in sorted(self.known)}

    def in_column(self, column: np.ndarray) -> np.ndarray:
        """Return the cells as text, spelled as the network spells those that it has."""
        codes, distinct = values.distinct_cells(column)
        texts = [
            text if text in self.known else self._by_spelling.get(plain := _spelling(text), plain)
            for text in map(values.as_text, distinct)
        ]
        return objects(texts)[codes]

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
        others = [at for at in among if (cells(at) != cells(best)).any()]
        for at in others:
            # A column of classes may be headed 'label' too, and one of people may hold a slip.
            is_whole = len(distinct(at)) == rows or (repeats and len(distinct(at)) > 2)
            fits = found(at) >= found(best) or (is_whole and 2 * found(at) > len(distinct(at)))
            is_gephi_label = is_id and header[at].casefold() == "label"
            if fits and names_people(header[at]) and not is_gephi_label:
                warn(
                    f"the labels are read from {quoted(header[at])}, as "
                    f"{quoted(header[best] or 'the first column')} may only number the rows"
                )
                return at
        for at in others:
            if len(distinct(at)) == rows and found(at) == (rows if repeats else len(self.known)):
                doubt = f"the labels may be in the first column or in {quoted(header[at])}"
                if not is_id:
                    raise ReadError(f"{doubt}. Give the right one the header 'name'.")
                warn(
                    f"the labels are read from {quoted(header[best])}, but {quoted(header[at])} "
                    "holds labels too (if it is meant, give it the header 'name')"
                )
                break
        return best


def _spelling(label: str) -> str:
    """Return one spelling for 2 and 2.0, and for an accent as part of its letter or after it."""
    return without_zero_decimals(unicodedata.normalize("NFC", label.strip()))
