"""Numbering the vertices that two columns of endpoints name."""

from __future__ import annotations

import numpy as np

from sirqs_gt.networks.raw import RawNetwork, objects
from sirqs_gt.networks.values import INTEGER_ID, distinct_cells, is_number, without_zero_decimals


def number_vertices(tails: np.ndarray, heads: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return labels and edges. Integers come in their order, other labels as they first appear."""
    if tails.dtype.kind != heads.dtype.kind:
        tails, heads = (objects([str(cell) for cell in end.tolist()]) for end in (tails, heads))
    are_integers = tails.dtype.kind == "i"
    if are_integers and len(tails):
        ends = np.column_stack([tails, heads])
        if ends.min() >= 0 and ends.max() < 2 * ends.size:
            present = np.zeros(ends.max() + 1, dtype=bool)
            present[ends] = True
            return np.flatnonzero(present), (np.cumsum(present, dtype=np.int32) - 1)[ends]
    codes, distinct = distinct_cells(tails, heads)
    if not are_integers and not all(map(_is_int64, distinct)):
        return objects(distinct), codes.reshape(-1, 2)
    labels = objects(distinct).astype(np.int64)
    order = np.argsort(labels)
    return labels[order], np.argsort(order).astype(np.int32)[codes].reshape(-1, 2)


def merge_float_ids(raw: RawNetwork) -> None:
    """Make 2.0 the vertex 2: pandas writes a column of ids as floats once it has held a gap."""
    if not any(sign in "\n".join(raw.labels) for sign in (".0", ",0")):
        return
    plain = [without_zero_decimals(label) for label in raw.labels]
    # Beside 1.1 and 1.2, the label 1.0 is no integer.
    if len(set(plain)) < len(plain) and not any("." in text and is_number(text) for text in plain):
        raw.labels, raw.edges = number_vertices(*objects(plain)[raw.edges].T)
        raw.notes.append("ids written as floats, such as 2.0, taken as integers")


def _is_int64(label: str) -> bool:
    return INTEGER_ID.fullmatch(label) is not None and abs(int(label)) < 2**63
