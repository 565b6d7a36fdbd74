"""Marks for the events of a run, on a plot against the step."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from sirqs_gt.analysis.storage.record import count_in
from sirqs_gt.drawing.style import MUTED
from sirqs_gt.drawing.text import setting_text
from sirqs_gt.model.setup.parameters import RATES

_MOST_NAMED = 6
_GROUND = {"boxstyle": "square,pad=0.1", "color": "white", "alpha": 0.8, "linewidth": 0}


def mark_events(ax: Any, runs: Iterable[Mapping[str, Any]], *, named: bool = True) -> None:
    """Draw a line at each step at which these recorded settings intervene, and say how."""
    by_step: dict[int, dict[str, None]] = {}
    for settings in runs:
        for step, words in _interventions(settings):
            by_step.setdefault(step, {})[words] = None
    first, last = ax.get_xlim()
    shown = {step: by_step[step] for step in sorted(by_step) if first <= step <= last}
    written = -last
    for step, what in shown.items():
        ax.axvline(step, color=MUTED, linewidth=0.6, linestyle=(0, (1, 1.5)), zorder=1, gid="event")
        if named and len(shown) <= _MOST_NAMED and step - written > (last - first) / 20:
            words = "; ".join(what)
            ax.annotate(
                words if len(what) <= 2 and len(words) < 60 else "several changes",
                (step, 1),
                xytext=(2, -1),
                xycoords=ax.get_xaxis_transform(),
                textcoords="offset points",
                **{"rotation": 90, "ha": "left", "va": "top", "fontsize": 6, "color": MUTED},
                bbox=_GROUND,
                zorder=1.5,
            ).set_in_layout(False)
            written = step


def _interventions(settings: Mapping[str, Any]) -> Iterable[tuple[int, str]]:
    for event in settings.get("events") or ():
        if "state" in event:
            yield event["step"], f"{count_in(event['who']):,} put into {event['state']}"
        for name in (name for name in event if name in RATES):
            value = event[name]
            yield event["step"], setting_text(name, value if isinstance(value, float) else "new")
    for option, words in (("start_step", "supervisors come"), ("end_step", "supervisors leave")):
        if count_in(settings["supervisors"]):
            yield from ((step, words) for step in settings.get(option) or () if step)
