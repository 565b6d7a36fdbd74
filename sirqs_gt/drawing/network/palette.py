"""From what a vertex or an edge shows to its colour, on one scale for all panels or frames."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from sirqs_gt.common.arrays import Array
from sirqs_gt.drawing.network.frames import Frame
from sirqs_gt.drawing.network.part import Part
from sirqs_gt.drawing.scales import colour_limits, colour_map
from sirqs_gt.drawing.style import CATEGORY_COLORS, FAINT, state_fills

_PLAIN = "#5b7fb8"
_FEW = 12


@dataclass(frozen=True)
class Palette:
    """A legend's `swatches`, and for numbers the `scale` of a colour bar.

    Attributes:
        slices: the colour of each column of a frame's `chances`.
    """

    swatches: dict[str, Any] = field(default_factory=dict)
    scale: Any = None
    title: str = ""
    whole_numbers: bool = False
    slices: Sequence[Any] = ()

    @property
    def colours(self) -> list[Any]:
        """Every colour that it has, with 56 of those on its scale."""
        on_scale = () if self.scale is None else self.scale.cmap(np.linspace(0, 1, 56))
        return [*self.slices, *self.swatches.values(), *map(tuple, on_scale), _PLAIN]

    def of_values(self, values: Array) -> Array:
        """Return a row of red, green, blue and opacity for each value."""
        from matplotlib.colors import to_rgba_array

        if values.ndim == 2:
            return values
        if self.scale is not None:
            return np.array(self.scale.to_rgba(np.ma.masked_invalid(values.astype(float))))
        codes, names = pd.factorize(values)
        return to_rgba_array([self.swatches.get(str(name), FAINT) for name in names])[codes]

    def of_vertices(self, frame: Frame, count: int) -> Array:
        """Return each vertex's colour. That of a pie is a blend in which large slices prevail."""
        from matplotlib.colors import to_rgba_array

        if frame.chances is not None:
            weights = frame.chances**3
            blend = weights @ to_rgba_array(self.slices) / weights.sum(axis=1, keepdims=True)
            return np.clip(blend, 0, 1)
        if frame.values is None:
            return to_rgba_array(_PLAIN).repeat(count, axis=0)
        return self.of_values(frame.values)


def state_palette(states: Mapping[str, str], frames: Sequence[Frame]) -> Palette:
    """Return the states' colours. The legend has those that occur."""
    chances = [each.chances.max(axis=0) for each in frames if each.chances is not None]
    if not chances:
        return Palette()
    fills, seen = state_fills(states), np.max(chances, axis=0) > 0
    swatches = {f"{state} {word}": fills[state] for state, word in states.items()}
    shown = {name: swatches[name] for name, occurs in zip(swatches, seen, strict=True) if occurs}
    return Palette(shown, slices=list(fills.values()))


def value_palette(
    values: Array, title: str, cmap: Any = None, limits: Any = None, *, categories: bool = False
) -> Palette:
    """Return a colour map for numbers, or a colour for each category. Colours stay as they are."""
    from matplotlib.cm import ScalarMappable
    from matplotlib.colors import Normalize

    if values.ndim == 2:
        return Palette()
    if categories or not are_quantities(values):
        return Palette(_categories(values, cmap), title=title)
    values = values.astype(float)
    low, high = colour_limits(values, limits)
    scale = ScalarMappable(Normalize(low, high), colour_map(cmap))
    gaps = {} if np.isfinite(values).all() else {"no finite value": FAINT}
    whole = np.array_equal(values, np.round(values), equal_nan=True)
    return Palette(gaps, scale, title, whole and high - low >= 1)


def are_quantities(values: Array) -> bool:
    """Tell one number each from text, truth values and colours."""
    return values.ndim == 1 and values.dtype.kind in "iuf"


def are_block_numbers(values: Array, part: Part) -> bool:
    """Guess whether whole numbers name blocks, rather than count something.

    Many vertices share each. They are few, or lie scattered, or contacts join equal numbers far
    more often than they join neighbouring ones.
    """
    if values.dtype.kind not in "iu":
        return False
    numbers, codes, sizes = np.unique(values, return_inverse=True, return_counts=True)
    if len(values) < 4 * len(numbers):
        return False
    if len(numbers) <= _FEW or np.mean(np.diff(numbers) == 1) < 0.3:
        return True
    ends = codes[part.simple.edges]
    apart, stubs = np.abs(ends[:, 0] - ends[:, 1]), np.bincount(ends.ravel(), None, len(sizes))
    by_chance = float(stubs @ stubs) / max(2 * float(stubs[1:] @ stubs[:-1]), 1)
    return bool(np.sum(apart == 0) > 3 * by_chance * (np.sum(apart == 1) + 3))


def _categories(values: Array, cmap: Any) -> dict[str, Any]:
    """Give the commonest categories a colour each, and all the rest one grey."""
    counts = pd.Series(values).value_counts(sort=False).sort_values(ascending=False, kind="stable")
    colours: Any = CATEGORY_COLORS
    if cmap is not None:
        chosen = colour_map(cmap)
        spread = np.linspace(0, 1, min(len(counts), len(CATEGORY_COLORS)))
        colours = [*map(tuple, chosen(np.arange(chosen.N) if chosen.N <= 20 else spread))]
    names = list(dict.fromkeys(map(str, counts.index[: len(colours)])))
    names.sort(key=lambda name: (not name.isdecimal(), name.isdecimal() and int(name), name))
    swatches = dict(zip(names, colours, strict=False))
    if len(counts) > len(colours):
        swatches[f"{len(counts) - len(colours):,} more"] = FAINT
    return swatches
