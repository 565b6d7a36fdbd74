"""Telling a header from a first edge, and finding the endpoints among its names."""

from __future__ import annotations

import re
from collections.abc import Sequence

from sirqs_gt.networks.dates import is_date
from sirqs_gt.networks.messages import ReadError, quoted
from sirqs_gt.networks.values import ABSENT, is_number

_PAIRS = [
    ("source", "target"),
    ("source", "destination"),
    ("source", "dest"),
    *(("src", other) for other in ("dst", "dest", "trg", "tgt", "target")),
    ("from", "to"),
    ("sender", "receiver"),
    ("sender", "recipient"),
    ("origin", "destination"),
    ("follower", "followee"),
    ("ego", "alter"),
    ("tail", "head"),
    ("startid", "endid"),
    ("startnode", "endnode"),
]
_AFFIXES = r"(?:node|vertex|user|id|name|label)*"
# These may just as well be two labels.
_WEAK_PAIRS = [("u", "v"), ("i", "j")]
_NUMBERED = re.compile(r"([a-z]+)(1|a)")
_LETTERED_STEMS = ("node", "vertex", "user", "person", "id", "protein", "gene")
# Headers that seldom stand over an edge's ends, if their column holds numbers or dates.
MEASURES = re.compile(
    r"(?i)(?:[tw]|[xy](?=.)|ts|time|timestamp|date|day|year|step|wave|weight|count|rating|score|type"
    r"|kind|layer|age|sex|gender|lat|lon|duration|amount|price|quantity)(?:[ _.]?[12])?"
)
LABEL_HEADERS = ("name", "id", "label", "vertex", "node")
_PEOPLE = re.compile(
    r"(?i)name|(?:who|person|pupil|student|user|member|participant|subject|patient|actor|agent"
    r"|author|employee|account|node|vertex)[ _.-]?(?:id|name|no\.?|number)?"
)
FOOTER = re.compile(r"(?i)(?:grand )?(?:totals?|sum|mean|average):?|(?:source|note)s?:(?: .*)?")
_NO_UNIT = re.compile(r"(?i)[-–—:/. ]*|[(\[]-?[)\]]|n/?a|none")
_UNIT = re.compile(
    r"(?i)[(\[<].*[)\]>]|(?:in |per |1/)?(?:[mµun]?s|[hd%#]|[ck]?m|kg|utc|yyyy.*|dd.mm.*|hh:mm.*"
    r"|(?:(?:milli)?sec(?:ond)?|min(?:ute)?|hr|hour|day|week|month|yr|year|step|count|unit)s?"
    r"|id|name|label|text|str(?:ing)?|int(?:eger)?|float|number|percent|probability)"
)


def names_people(header: str, *, but: str = "") -> bool:
    """Tell whether a header is one of those that stand over labels."""
    is_usual = header.casefold() in LABEL_HEADERS
    return header.casefold() != but and (is_usual or _PEOPLE.fullmatch(header) is not None)


def endpoint_names(cells: Sequence[str], *, weak: bool = False) -> tuple[int, int] | None:
    """Return the columns that are named as an edge's two ends, if any are."""
    names = [re.sub(r"[\W_]", "", cell.casefold()) for cell in cells[:200]]
    for affixes in ("", _AFFIXES):
        for first, second in _PAIRS:
            for at, name in enumerate(names):
                if first in name and re.fullmatch(f"{affixes}{first}{affixes}", name):
                    partner = name.replace(first, second, 1)
                    if partner in names:
                        return at, names.index(partner)
    if not weak:
        return None
    stems = [found for name in names[:3] if (found := _NUMBERED.fullmatch(name))]
    if any(found[1] in _LETTERED_STEMS for found in stems):
        stems.sort(key=lambda found: bool(MEASURES.fullmatch(found[0])))
    pairs = _WEAK_PAIRS + [
        (found[0], found[1] + {"1": "2", "a": "b"}[found[2]])
        for found in stems
        if found[2] == "1" or found[1] in _LETTERED_STEMS
    ]
    return next(((names.index(a), names.index(b)) for a, b in pairs if {a, b} <= set(names)), None)


def is_header(first: list[str], later: list[list[str]], wanted: Sequence[str]) -> bool | None:
    """Tell whether the first row names the columns. None means that these rows cannot tell."""
    if has_names(first, wanted) or endpoint_names(first) or _is_default_header(first, later):
        return True
    seen = {cell for row in later for cell in row}
    if (
        later
        and not any(map(is_value, first[:2]))
        and all(is_value(c) for row in later for c in row[:2])
    ):
        return True
    if any(map(is_value, first)):
        return False
    if first[0] == "" and len(first) > 2 and later and all(row[0].isdigit() for row in later):
        return True  # pandas' index has no name
    if any(cell in seen for cell in first[:2] if cell) or not later:
        return False
    if words_over_values(first, later):
        return True
    alike = _shape(first[0]) == _shape(first[-1 if len(first) < 2 else 1]) and all(
        _shape(cell) == _shape(first[0]) for row in later for cell in row[:2]
    )
    if alike:
        return False
    return True if endpoint_names(first, weak=True) else None


def has_names(cells: Sequence[str], wanted: Sequence[str]) -> bool:
    """Tell whether the row holds a column that the user named in words."""
    names = {cell.casefold() for cell in cells}
    return any(name.casefold() in names for name in wanted if not name.isdecimal())


def is_units(row: list[str], later: list[list[str]]) -> bool:
    """Tell whether the row under a header gives units, as in '-,-,s' or '[id],[id],[min]'."""
    words = [cell for cell in row if not _NO_UNIT.fullmatch(cell)]
    if not later or any(map(is_value, row)) or any(set(words) & set(other) for other in later):
        return False
    if any(_UNIT.fullmatch(row[at]) for at in words_over_values(row, later) if row[at] in words):
        return True
    is_plain = not any(_UNIT.fullmatch(cell) for cell in later[0][:2])
    # Words alone, or two letters first, may as well be an edge.
    has_signs = not all(map(str.isalpha, row)) and not re.fullmatch(r"\w,\w", ",".join(row[:2]))
    return is_plain and has_signs and all(map(_UNIT.fullmatch, words))


def words_over_values(row: list[str], later: list[list[str]]) -> list[int]:
    """Return the columns in which the row has a word, and all later rows a number or a date."""
    found = []
    for at, word in enumerate(row):
        cells = [other[at] for other in later if other[at:] and other[at]]
        if word not in ABSENT and not is_value(word) and cells and all(map(is_value, cells)):
            found.append(at)
    return found


def footer_error(label: str, place: int | str) -> ReadError:
    """Return the error for a last row that starts with a FOOTER."""
    cause = f"the last row, {quoted(label)}, seems to sum up the others, or to be a note."
    return ReadError(f"{cause} Remove it.", place)


def is_value(cell: str) -> bool:
    """Tell whether a cell is a number or a date."""
    return is_number(cell) or is_date(cell)


def _is_default_header(first: list[str], later: list[list[str]]) -> bool:
    """Tell whether the row is pandas' 0,1,... or ,0,1,... for columns without names."""
    indexed = first[0] == ""
    if first[indexed:] != [str(number) for number in range(len(first) - indexed)]:
        return False
    return indexed or (bool(later) and not any(is_number(c) for row in later for c in row[:2]))


def _shape(cell: str) -> str:
    """Return what labels of one series share: 'n' for n1 and n20, '?' for any one letter."""
    return "?" if len(cell) == 1 else re.sub(r"\d+", "#", cell)
