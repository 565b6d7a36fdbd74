"""Named columns as edges, whether a file or a DataFrame held them."""

from __future__ import annotations

import re

import numpy as np

from sirqs_gt.common.tables import unescape
from sirqs_gt.networks import values
from sirqs_gt.networks.delimited.endpoints import choose_endpoints
from sirqs_gt.networks.delimited.numbering import merge_float_ids, number_vertices
from sirqs_gt.networks.labels import warn_of_look_alikes
from sirqs_gt.networks.messages import quoted
from sirqs_gt.networks.options import ReadOptions
from sirqs_gt.networks.raw import RawNetwork, objects

_HEARS = re.compile(r"(?i)follower|fan\b|subscriber|retweeter|reposter|listener|citing|infectee")
_IS_HEARD = re.compile(
    r"(?i)follow(?:ee|ed|s|ing)|leader|influencer|re(?:tweet|post)ed|cited|infect(?:or|ed.?by)"
)


def from_columns(
    names: list[str],
    columns: list[np.ndarray],
    options: ReadOptions,
    place: values.Place,
    *,
    escaped: bool = False,
    **layout: bool,
) -> RawNetwork:
    """Return the edges. `escaped` labels may have an apostrophe against spreadsheet formulas."""
    doubts: list[str] = []
    ends = choose_endpoints(names, columns, options, doubts.append, **layout)
    raw = RawNetwork(
        *number_vertices(*(_endpoints(columns[at], place, escaped) for at in ends)),
        edge_columns={names[at]: column for at, column in enumerate(columns) if at not in ends},
        column_order=names,
        place=place,
        facts={"endpoints": [names[at] for at in ends]},
    )
    if raw.labels.dtype == object:
        doubts += values.check_labels(raw.labels, "endpoint", raw.place_of_vertex)
        if escaped and "\0'" in "\0" + "\0".join(raw.labels):
            plain = objects([unescape(label) for label in raw.labels])
            raw.labels, raw.edges = number_vertices(*plain[raw.edges].T)
        merge_float_ids(raw)
    tail, head = raw.facts["endpoints"]
    if options.directed and (_HEARS.search(tail) or _IS_HEARD.search(head)):
        doubts.append(
            f"the rumor goes from {quoted(tail)} to {quoted(head)}, though it usually travels the "
            f"other way (to turn it round, use --columns {quoted(f'{head},{tail}')})"
        )
    for doubt in doubts:
        raw.warn(doubt)
    warn_of_look_alikes(raw, raw.labels, "vertices")
    return raw


def _endpoints(cells: np.ndarray, place: values.Place, is_text: bool) -> np.ndarray:
    if cells.dtype.kind == "i" or is_text:
        return cells if is_text else cells.astype(np.int64)
    codes, texts = values.text_codes(cells, "endpoint", place)
    return texts[codes]


def unique_names(header: list[str]) -> list[str]:
    """Return a name for each column: its header, or its number where that is empty or repeated."""
    names: dict[str, None] = {}
    for number, cell in enumerate(header, start=1):
        name = cell or str(number)
        while name in names:
            name = f"{name} ({number})"
        names[name] = None
    return list(names)
