"""graph_draw's SVG as matplotlib paths, which stay vectors on every backend."""

from __future__ import annotations

import re
from typing import Any
from xml.etree import ElementTree

import numpy as np

from sirqs_gt.common.arrays import Array

_NUMBER = re.compile(r"-?[\d.]+(?:e[-+]?\d+)?")
_COMMAND = re.compile(r"([A-DF-Za-df-z])([^A-DF-Za-df-z]*)")
# Cairo's commands, each with matplotlib's code for every point that it takes.
_CODES = {"M": [1], "L": [2], "C": [4, 4, 4], "Z": [79]}
_BEYOND_PATHS = {"clip-path", "mask", "filter"}


def trace(svg: bytes, to_data: Any, points_per_unit: float) -> dict[str, Any] | None:
    """Return a PathCollection's arguments, or None if plain paths cannot show the SVG."""
    from matplotlib.path import Path
    from matplotlib.transforms import Affine2D

    paths, fills, strokes, widths = [], [], [], []
    for element in ElementTree.fromstring(svg).iter():
        tag, look = element.tag.rpartition("}")[2], dict(element.attrib)
        # Older versions of Cairo put the look in one attribute.
        look.update(re.findall(r"([\w-]+):([^;]+)", look.get("style", "")))
        if tag in ("svg", "g") and not {"transform", *_BEYOND_PATHS} & look.keys():
            continue
        commands = _COMMAND.findall(look.get("d", ""))
        painted = "url" not in look.get("fill", "") + look.get("stroke", "")
        if tag != "path" or not painted or _BEYOND_PATHS & look.keys():
            return None
        if any(command not in _CODES for command, _ in commands):
            return None
        fill, stroke = _colour(look, "fill"), _colour(look, "stroke")
        if not commands or not fill[3] + stroke[3]:
            continue
        numbers = " ".join("0 0" if command == "Z" else rest for command, rest in commands)
        matrix = Affine2D.from_values(*_numbers(look.get("transform", "1 0 0 1 0 0")))
        corners = to_data.transform(matrix.transform(_numbers(numbers).reshape(-1, 2)))
        paths.append(Path(corners, [code for command, _ in commands for code in _CODES[command]]))
        fills.append(fill)
        strokes.append(stroke)
        stretch = np.hypot(*matrix.to_values()[:2])
        widths.append(float(look.get("stroke-width", 0)) * stretch * points_per_unit)
    return {"paths": paths, "facecolors": fills, "edgecolors": strokes, "linewidths": widths}


def _numbers(text: str) -> Array:
    return np.array(_NUMBER.findall(text), dtype=float)


def _colour(look: dict[str, str], use: str) -> tuple[float, ...]:
    if not look.get(use, "").startswith("rgb"):
        return (0, 0, 0, 0)
    return (*_numbers(look[use]) / 100, float(look.get(f"{use}-opacity", 1)))
