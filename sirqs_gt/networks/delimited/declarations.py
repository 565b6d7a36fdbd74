"""What SNAP, KONECT and Network Repository declare in the comments above an edge list."""

from __future__ import annotations

import re
from dataclasses import dataclass

import numpy as np

from sirqs_gt.common.text import counted
from sirqs_gt.networks import limits
from sirqs_gt.networks.raw import RawNetwork, objects

_KONECT = re.compile(r"%\s*(sym|asym|bip)\s+\w[\w-]*\s*")
_KONECT_SIZE = re.compile(r"%\s*([0-9]{1,18})(?:\s+([0-9]{1,18})\s+([0-9]{1,18}))?\s*")
_SNAP_SIZE = re.compile(r"(?i)#\s*nodes:\s*([0-9]{1,18})[\s,;]+edges:\s*([0-9]{1,18})")
_SNAP_DIRECTION = re.compile(r"(?i)#\s*(un)?directed (?:graph|network)\b")


@dataclass
class Declarations:
    """Each is None or False where the file does not say."""

    directed: bool | None = None
    konect: bool = False
    bipartite: bool = False  # and each side numbers its vertices from 1
    rows: int | None = None
    vertices: tuple[int, int] | None = None  # on each side, or twice the same


def declarations(comments: list[str]) -> Declarations:
    """Read the comments. A spreadsheet may have padded them with delimiters."""
    comments = [comment.rstrip(",;") for comment in comments]
    found = Declarations()
    if comments and (kind := _KONECT.fullmatch(comments[0])):
        found = Declarations(kind[1] == "asym", konect=True, bipartite=kind[1] == "bip")
        if comments[1:] and (size := _KONECT_SIZE.fullmatch(comments[1])):
            found.rows = int(size[1])
            found.vertices = (int(size[2]), int(size[3])) if size[2] else None
        return found
    for comment in comments:
        if direction := _SNAP_DIRECTION.match(comment):
            found.directed = not direction[1]
        if size := _SNAP_SIZE.match(comment):
            found.rows, found.vertices = int(size[2]), (int(size[1]), int(size[1]))
    return found


def apply_declarations(raw: RawNetwork, declared: Declarations, file_bytes: int) -> None:
    """Keep declared vertices without edges, and keep the two sides of a bipartite list apart."""
    sizes = declared.vertices
    if declared.konect and raw.labels.dtype != object:
        ends = raw.labels[raw.edges]
        if sizes and ends.min() >= 1 and (ends.max(axis=0) <= sizes).all():
            count = sum(sizes) if declared.bipartite else max(sizes)
            limits.check_declared_vertices(count, file_bytes)
            if declared.bipartite:
                _label_sides(raw, ends, *(np.arange(1, size + 1) for size in sizes))
            else:
                raw.labels, raw.edges = np.arange(1, count + 1), ends - 1
        elif declared.bipartite:
            _label_sides(raw, ends, *map(np.unique, ends.T))
    if sizes and sizes[0] > len(raw.labels):
        unnamed = counted(sizes[0] - len(raw.labels), "vertex", "vertices")
        raw.warn(f"the file counts {unnamed} more than it names, and only named ones are kept")


def _label_sides(raw: RawNetwork, ends: np.ndarray, left: np.ndarray, right: np.ndarray) -> None:
    raw.labels = objects([f"left {n}" for n in left] + [f"right {n}" for n in right])
    raw.edges = np.column_stack(
        [np.searchsorted(left, ends[:, 0]), len(left) + np.searchsorted(right, ends[:, 1])]
    )
    raw.notes.append("bipartite, so its two sides are labelled 'left' and 'right'")
