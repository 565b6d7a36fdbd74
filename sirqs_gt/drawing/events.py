"""Marks for the events of a run, on a plot against the step."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from sirqs_gt.analysis.storage.record import count_in
from sirqs_gt.drawing.style import MUTED
from sirqs_gt.drawing.text import value_text
from sirqs_gt.model.setup.parameters import RATES

_MOST_NAMED, _LONGEST_NAME = 4, 50


def mark_events(ax: Any, runs: Iterable[Mapping[str, Any]]) -> list[Any]:
    """Draw a line at each step at which these recorded settings intervene.

    Return those for the legend, labelled: in the panel, words would lie on the curves.
    """
    by_step: dict[int, dict[str, None]] = {}
    first, last = ax.get_xlim()
    for step, words in (each for settings in runs for each in _interventions(settings)):
        if first <= step <= last:
            by_step.setdefault(step, {})[words] = None
    lines = []
    for step in sorted(by_step):
        words = "; ".join(by_step[step])
        label = f"step {step}: {words if len(words) <= _LONGEST_NAME else 'several changes'}"
        look = {"color": MUTED, "linewidth": 0.7, "linestyle": (0, (1, 1.5)), "zorder": 1}
        lines.append(ax.axvline(step, label=label, gid="event", **look))
    if len(lines) > _MOST_NAMED:
        lines[0].set_label("events")
    return lines if len(lines) <= _MOST_NAMED else lines[:1]


def _interventions(settings: Mapping[str, Any]) -> Iterable[tuple[int, str]]:
    for event in settings.get("events") or ():
        if "state" in event:
            yield event["step"], f"{count_in(event['who']):,} put into {event['state']}"
        for name in (name for name in event if name in RATES):
            plain = isinstance(event[name], float)
            yield event["step"], f"{name} = {value_text(event[name])}" if plain else f"new {name}"
    for option, words in (("start_step", "supervisors come"), ("end_step", "supervisors leave")):
        if count_in(settings["supervisors"]):
            yield from ((step, words) for step in settings.get(option) or () if step)
