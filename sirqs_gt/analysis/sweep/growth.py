"""A stored sweep that takes more values on its axes.

The journal numbers cells in the order in which they joined: those of the first grid, then those
that each later one added. The record keeps the earlier grids, so the journal is never rewritten.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from sirqs_gt.analysis.storage.record import NEWEST_FORMAT_VERSION, Record, differences
from sirqs_gt.analysis.sweep.axes import grid_of, is_cell_change


def cell_numbers(record: Record) -> list[int]:
    """Return the journal's number for each cell of a record's grid."""
    numbers: dict[tuple[Any, ...], int] = {}
    for axes in (*record.get("earlier_grids", ()), record["settings"]["vary"]):
        cells = [tuple(cell.values()) for cell in grid_of(dict(axes))]
        last = [numbers.setdefault(cell, len(numbers)) for cell in cells]
    return last


def grown(stored: Record, wanted: Record) -> tuple[Record, list[str]]:
    """Return the wanted record with the stored sweep's grids, or say why it is no extension."""
    there, here = (dict(record["settings"]["vary"]) for record in (stored, wanted))
    if list(there) != list(here):
        order = " (the order counts)" if set(there) == set(here) else ""
        return wanted, [f"vary is over {', '.join(there)} there and {', '.join(here)} here{order}"]
    now = {name: _labels_now(there[name], here[name]) for name in there}
    lost = [
        f"vary is without {name}={','.join(missing):.120} here (a sweep can take more values, but "
        "not lose any: list them too, and only the new cells run)"
        for name in there
        if (missing := [str(label) for label in there[name] if label not in now[name]])
    ]
    if lost:
        return wanted, lost
    ours = dict(_by_cell(wanted))
    reasons = (
        reason
        for labels, theirs in _by_cell(stored)
        for reason in differences(theirs, ours[tuple(map(dict.get, now.values(), labels))])
    )
    if found := list(dict.fromkeys(reasons)):
        return wanted, found
    earlier = [
        [[name, [now[name][label] for label in labels]] for name, labels in axes]
        for axes in (*stored.get("earlier_grids", ()), stored["settings"]["vary"])
    ]
    if earlier[-1] == wanted["settings"]["vary"]:
        earlier.pop()
    history = {"earlier_grids": earlier, "format_version": NEWEST_FORMAT_VERSION}
    return {**wanted, **history} if earlier else wanted, []


def _labels_now(before: list[Any], after: list[Any]) -> dict[Any, Any]:
    """Return what each label has become. Beside "none" or "10%", the number 3 is the text "3"."""
    same = {label: label for label in after}
    by_number: dict[float, Any] = {}
    for label in after:
        with suppress(ValueError):
            by_number.setdefault(float(label), label)
    now = {}
    for label in before:
        with suppress(KeyError, ValueError):
            now[label] = same[label] if label in same else by_number[float(label)]
    # Two stored labels cannot become one.
    return now if len(set(now.values())) == len(now) else {k: k for k in before if k in same}


def _by_cell(record: Record) -> Iterator[tuple[tuple[Any, ...], Record]]:
    """Yield each cell's labels, with its whole `network` and `settings`."""
    axes, variants = dict(record["settings"]["vary"]), by_variant(record)
    in_cell = [name for name, axis in axes.items() if is_cell_change(name, axis)]
    for labels in grid_of(axes):
        own = variants[tuple(label for name, label in labels.items() if name not in in_cell)]
        changes = {name: labels[name] for name in in_cell}
        yield tuple(labels.values()), {**own, "settings": {**own["settings"], **changes}}


def by_variant(record: Record) -> dict[tuple[Any, ...], Record]:
    """Return each variant's whole `network` and `settings`, by its labels."""
    return {
        tuple(variant.get("labels", ())): {
            "network": {**record["network"], **variant.get("network", {})},
            "settings": {**record["settings"], **variant.get("settings", {}), "vary": None},
        }
        for variant in record.get("variants", [{}])
    }
