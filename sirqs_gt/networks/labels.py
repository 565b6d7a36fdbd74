"""Choosing each vertex's label where a source offers several: an id, a name, a label."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence

import numpy as np

from sirqs_gt.common.text import counted
from sirqs_gt.networks.messages import quoted
from sirqs_gt.networks.raw import RawNetwork, objects
from sirqs_gt.networks.values import as_text

_ROUNDED = re.compile(r"\d[.,]\d+E\+\d\d")


def label_vertices(
    raw: RawNetwork, attributes: Sequence[str] = ("name", "label"), *, however_few: bool = False
) -> None:
    """Replace the ids in `raw.labels` by the first of these attributes that names the vertices.

    An attribute that most vertices share or lack is no name. Where a few do, they take their id.
    `however_few` is for a format in which the attribute can be nothing but a name.
    """
    for attribute in attributes:
        key = next((name for name in raw.vertex_columns if name.lower() == attribute), None)
        if key is None:
            continue
        names = [as_text(value) for value in raw.vertex_columns[key]]
        uses = Counter(names)
        if not however_few and 2 * (len(uses) - ("" in uses)) < len(names):
            continue
        ids = [str(vertex) for vertex in raw.labels.tolist()]
        labels = [
            name if name and uses[name] == 1 else f"{name} ({vertex})" if name else vertex
            for name, vertex in zip(names, ids, strict=True)
        ]
        if len(set(labels)) < len(labels):
            continue
        shared = [name for name in names if name and uses[name] > 1]
        if shared:
            raw.warn(
                f"{counted(len(shared), 'vertex', 'vertices')} with a shared {key}, such as "
                f"{quoted(shared[0])}, have their id added in brackets"
            )
        if key == "name" and labels == names:
            del raw.vertex_columns[key]
        if raw.labels.dtype == object and labels != ids:
            raw.vertex_columns.setdefault("id", raw.labels)
        raw.labels = objects(labels)
        raw.facts["labels"] = key
        return


def warn_of_look_alikes(raw: RawNetwork, texts: np.ndarray, what: str) -> None:
    """Point out labels or layers, typed row by row, that may be meant as one. They stay apart."""
    if texts.dtype != object:
        return
    joined = "\0".join(texts) + "\0"  # one pass over all is many times faster than one for each
    if "E+" in joined and (rounded := next(filter(_ROUNDED.fullmatch, texts), None)):
        raw.warn(f"{quoted(rounded)} looks like an id that a spreadsheet rounded, merging others")
        return
    plain = " ".join(unicodedata.normalize("NFKC", joined).casefold().split()).lstrip()
    for ending in (" \0", "\0 ", ".0\0", ".\0"):
        plain = plain.replace(ending, "\0")
    if plain == joined or joined.count("\0") != len(texts):
        return
    first_of: dict[str, str] = {}
    for text, key in zip(texts, plain.split("\0"), strict=False):
        first = first_of.setdefault(key, text)
        if first != text and (len(text) > 1 or what == "layers"):  # vertices a and A are common
            raw.warn(f"{quoted(first)} and {quoted(text)} look alike, but are two {what}")
            return
