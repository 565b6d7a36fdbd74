"""Marks for the events of a run, on a plot against the step."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from sirqs_gt.analysis.storage.record import count_in, model_in
from sirqs_gt.drawing.style import MUTED
from sirqs_gt.drawing.text import value_text
from sirqs_gt.model.setup.parameters import rates_of

_MOST_NAMED, _LONGEST_NAME = 4, 50


def mark_events(ax: Any, runs: Sequence[Mapping[str, Any]], names: Sequence[str] = ()) -> list[Any]:
    """Draw a line at each step at which these recorded settings intervene.

    Return those for the legend, labelled: in the panel, words would lie on the curves. What only
    some of the runs do gets their `names`.
    """
    by_step: dict[int, dict[str, set[int]]] = {}
    first, last = ax.get_xlim()
    for run, settings in enumerate(runs):
        for step, words in _interventions(settings):
            if first <= step <= last:
                by_step.setdefault(step, {}).setdefault(words, set()).add(run)

    def whose(own: set[int]) -> str:
        named = ", ".join(names[run] for run in sorted(own)) if len(own) < len(names) else ""
        return f" ({named if len(named) <= _LONGEST_NAME / 2 else 'in some'})" if named else ""

    lines = []
    for step in sorted(by_step):
        words = "; ".join(each + whose(own) for each, own in by_step[step].items())
        label = f"step {step}: {words if len(words) <= _LONGEST_NAME else 'several changes'}"
        look = {"color": MUTED, "linewidth": 0.7, "linestyle": (0, (1, 1.5)), "zorder": 1}
        lines.append(ax.axvline(step, label=label, gid="event", **look))
    if len(lines) > _MOST_NAMED:
        lines[0].set_label("events")
    return lines if len(lines) <= _MOST_NAMED else lines[:1]


def _interventions(settings: Mapping[str, Any]) -> Iterable[tuple[int, str]]:
    rates = rates_of(model_in(settings))
    for event in settings.get("events") or ():
        if "state" in event:
            yield event["step"], f"{count_in(event['who']):,} put into {event['state']}"
        for name in (name for name in event if name in rates):
            plain = isinstance(event[name], float)
            yield event["step"], f"{name} = {value_text(event[name])}" if plain else f"new {name}"
    for option, words in (("start_step", "supervisors come"), ("end_step", "supervisors leave")):
        if count_in(settings["supervisors"]):
            yield from ((step, words) for step in settings.get(option) or () if step)
