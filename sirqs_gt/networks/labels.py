"""Choosing each vertex's label where a source offers several: an id, a name, a label."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence

from sirqs_gt.networks.messages import quoted
from sirqs_gt.networks.raw import RawNetwork, objects
from sirqs_gt.networks.values import as_text
from sirqs_gt.text import counted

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


def warn_of_look_alikes(raw: RawNetwork) -> None:
    """Point out labels, typed row by row, that may be meant as one. They stay apart."""
    first_of: dict[str, str] = {}
    for label in raw.labels if raw.labels.dtype == object else ():
        if "E+" in label and _ROUNDED.fullmatch(label):
            raw.warn(f"{quoted(label)} looks like an id that a spreadsheet rounded, merging others")
            return
        plain = " ".join(unicodedata.normalize("NFKC", label).casefold().split())
        first = first_of.setdefault(plain.removesuffix(".0").removesuffix("."), label)
        if first != label and len(label) > 1:
            raw.warn(f"{quoted(first)} and {quoted(label)} look alike, but are two vertices")
            return
