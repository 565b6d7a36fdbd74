"""How large each vertex is drawn: by its degree, by the user's values, or all alike."""

from __future__ import annotations

from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np

from sirqs_gt.common.arrays import Array
from sirqs_gt.drawing.network.frames import Subject, title_of, values_of
from sirqs_gt.drawing.network.legend import Section, dot
from sirqs_gt.drawing.network.part import Part
from sirqs_gt.errors import SettingError, notify

_SMALLEST = 0.22  # The diameter of the least value, as a share of that of the largest.
_MOST_POINTS = 100


@dataclass(frozen=True, eq=False)
class Sizes:
    """Each vertex's diameter as a multiple of a typical one's, which may be fixed in `points`.

    Attributes:
        examples: for the key, some values with their relative diameters.
    """

    relative: Array
    points: float | None = None
    examples: tuple[tuple[float, float], ...] = ()
    title: str = ""

    def key(self, typical: float) -> Section:
        """Return the legend, where a typical vertex is this many points across."""
        entries = [
            (f"{value:,.{3 if abs(value) < 1e3 else 9}g}", dot(typical * relative))
            for value, relative in self.examples
        ]
        return Section(entries, self.title)


def vertex_sizes(subject: Subject, part: Part, given: Any) -> Sizes:
    """Understand `vertex_size`."""
    if given is None:
        degrees = part.simple.degrees
        largest = np.clip(len(degrees) ** 0.25 / 2, 1.9, 5)
        relative = ((degrees + 1) / (max(float(np.median(degrees)), 1.0) + 1)) ** 0.5
        return Sizes(np.clip(relative, 0.55, largest))
    if isinstance(given, Real):
        return Sizes(np.ones(len(part.chosen)), in_points("vertex_size", given))
    values = values_of(subject, part.vertices, given, "vertex_size")[part.chosen]
    if values.ndim != 1 or values.dtype.kind not in "biuf":
        raise SettingError("vertex_size must be a number of points, or a number for each vertex.")
    values, known = values.astype(float), np.isfinite(values)
    if not known.any():
        raise SettingError("vertex_size has no finite value for any vertex that is drawn.")
    if not known.all():
        notify(f"vertex_size has no finite value for {np.sum(~known):,} vertices, drawn smallest.")
    least, most = values[known].min(), values[known].max()
    zero = min(least, 0)

    def diameter(value: Any) -> Any:
        share = (value - zero) / (most - zero) if most > zero else np.ones_like(value)
        return np.sqrt(_SMALLEST**2 + (1 - _SMALLEST**2) * share)

    diameters = diameter(np.where(known, values, zero))
    typical, middle = np.sqrt(np.mean(diameters**2)), float(f"{(3 * least + most) / 4:.1g}")
    shown = sorted({least, most, *([middle] if least < middle < most else [])})
    examples = tuple((float(value), float(diameter(value) / typical)) for value in shown)
    return Sizes(diameters / typical, None, examples, title_of(subject, given) or "Vertex size")


def in_points(setting: str, length: Any) -> float:
    """Return a length in points, checked."""
    if isinstance(length, bool) or not 0 < length <= _MOST_POINTS:
        raise SettingError(
            f"{setting} must be above 0 and at most {_MOST_POINTS} points, not {length!r}."
        )
    return float(length)
