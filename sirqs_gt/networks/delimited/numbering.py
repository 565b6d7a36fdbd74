"""Numbering the vertices that two columns of endpoints name."""

from __future__ import annotations

import re

import numpy as np

from sirqs_gt.networks.messages import ReadError, quoted
from sirqs_gt.networks.raw import RawNetwork, objects
from sirqs_gt.networks.values import EXACT_INTEGERS, distinct_cells, is_number

INTEGER_ID = re.compile(r"0|-?[1-9][0-9]{0,18}")
_FLOAT_ID = re.compile(r"(0|-?[1-9][0-9]{0,30})[.,]0+")
_ROUNDED_ID = re.compile(r"[1-9]\.[0-9]{9,}e\+(?:1[5-9]|2[0-9])")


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
    joined = "\n".join(raw.labels) if raw.labels.dtype == object else ""
    if not any(sign in joined for sign in (".0", ",0", "e+")):
        return
    plain = [without_zero_decimals(label) for label in raw.labels]
    for vertex, (label, whole) in enumerate(zip(raw.labels, plain, strict=True)):
        if _ROUNDED_ID.fullmatch(label) or (whole != label and abs(int(whole)) >= EXACT_INTEGERS):
            raise ReadError(
                f"the endpoint {quoted(label)} is a float too large to be exact, so ids may have "
                "merged. Export the column as text or as integers.",
                raw.place_of_vertex(vertex),
            )
    # Beside 1.1 and 1.2, the label 1.0 is no integer.
    if len(set(plain)) < len(plain) and not any("." in text and is_number(text) for text in plain):
        raw.labels, raw.edges = number_vertices(*objects(plain)[raw.edges].T)
        raw.notes.append("ids written as floats, such as 2.0, taken as integers")


def without_zero_decimals(label: str) -> str:
    """Return '2' for '2.0', and any other label as it is."""
    found = _FLOAT_ID.fullmatch(label)
    return found[1] if found else label


def _is_int64(label: str) -> bool:
    return INTEGER_ID.fullmatch(label) is not None and abs(int(label)) < 2**63
