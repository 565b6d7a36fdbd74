"""From what a vertex shows to its colour, on one scale for all panels or frames."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from sirqs_gt.drawing.network.frames import Frame
from sirqs_gt.drawing.scales import colour_limits
from sirqs_gt.drawing.style import FAINT, SERIES_COLORS, STATE_COLORS, STATE_NAMES, heat_colormap
from sirqs_gt.errors import SettingError

_TITLES = {
    "confrontation": "Confrontation c",
    "distance": "Distance to the supervisors",
    "occupancy": "Supervisors",
    "step": "Step",
    **{state: f"Probability of {state} ({name})" for state, name in STATE_NAMES.items()},
}
_PLAIN = "#5b7fb8"


@dataclass(frozen=True)
class Palette:
    """A legend's `swatches`, and for numbers the `scale` of a colour bar."""

    swatches: dict[str, str] = field(default_factory=dict)
    scale: Any = None
    title: str = ""
    whole_numbers: bool = False

    def paint(self, frame: Frame) -> dict[str, Any]:
        """Return graph_draw's vertex properties, with an array where each vertex has its own."""
        from matplotlib.colors import to_rgba, to_rgba_array

        if frame.chances is not None:
            colours = to_rgba_array(list(STATE_COLORS.values()))
            if frame.chances.max(axis=1).min() == 1:
                return {"fill_color": colours[frame.chances.argmax(axis=1)]}
            pies = {"pie_fractions": frame.chances, "pie_colors": list(STATE_COLORS.values())}
            return {"shape": "pie", **pies}
        if frame.values is None:
            return {"fill_color": list(to_rgba(_PLAIN))}
        if self.scale is not None:
            return {"fill_color": self.scale.to_rgba(np.ma.masked_invalid(frame.values * 1.0))}
        names, which = np.unique(frame.values.astype(str), return_inverse=True)
        return {"fill_color": to_rgba_array([self.swatches.get(n, FAINT) for n in names])[which]}


def choose_palette(
    frames: Sequence[Frame], color: Any, limits: tuple[float, float] | None, title: str | None
) -> Palette:
    """Return the states' colours, a colour map for numbers, or a colour for each category."""
    from matplotlib.cm import ScalarMappable
    from matplotlib.colors import Normalize

    sample = frames[0].values
    if limits is not None and (sample is None or sample.dtype.kind not in "iuf"):
        raise SettingError("limits would be ignored: color does not give numbers.")
    if sample is None:
        if title is not None:
            raise SettingError("color_label would be ignored: color is not given.")
        states = {f"{state} {name}": STATE_COLORS[state] for state, name in STATE_NAMES.items()}
        return Palette({} if frames[0].chances is None else states)
    if title is None:
        title = _TITLES.get(color, color) if isinstance(color, str) else ""
    values = np.concatenate([each.values for each in frames if each.values is not None])
    if values.dtype.kind not in "iuf":
        return Palette(_categories(Counter(values.astype(str).tolist())), title=title)
    scale = ScalarMappable(Normalize(*colour_limits(values, limits)), heat_colormap())
    gaps = {} if np.isfinite(values).all() else {"no finite value": FAINT}
    return Palette(gaps, scale, title, whole_numbers=bool(np.all(values == np.round(values))))


def _categories(counts: Counter[str]) -> dict[str, str]:
    """Give the commonest categories a colour each, and all the rest one grey."""
    names = sorted(name for name, _ in counts.most_common(len(SERIES_COLORS)))
    swatches = dict(zip(names, SERIES_COLORS, strict=False))
    if len(counts) > len(names):
        swatches[f"{len(counts) - len(names):,} more"] = FAINT
    return swatches
