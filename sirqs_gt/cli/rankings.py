"""Placements that name a ranking: a vertex attribute, or the folder of `sirqs influence`."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import sirqs_gt as sq
from sirqs_gt.cli.parser import Given, flags
from sirqs_gt.cli.terminal import tell
from sirqs_gt.errors import SettingError, suggest
from sirqs_gt.model.setup.events import PLACEMENTS


def with_rankings(given: Given, graph: Any, home: Path) -> Given:
    """Return options, or an event's keys, with rankings in place of their names.

    A folder is looked for in `home`. The placements that a sweep varies keep their names as labels.
    """
    from sirqs_gt.model.setup.start import PLACED_BY

    arguments = dict(given)
    for name in given.keys() & {*PLACED_BY.values(), "placement"}:
        arguments[name] = _placement(name, given[name], graph, home)
    for name in given.get("vary", {}).keys() & set(PLACED_BY.values()):
        texts = given["vary"][name]
        found = [_placement(name, text, graph, home) for text in texts]
        if any(new is not old for new, old in zip(found, texts, strict=True)):
            arguments["vary"] = {**arguments["vary"], name: dict(zip(texts, found, strict=True))}
    return arguments


def _placement(name: str, given: Any, graph: Any, home: Path) -> Any:
    from sirqs_gt.model.setup.start import SUPERVISOR_PLACEMENTS
    from sirqs_gt.model.setup.vertices import attribute_named

    words = SUPERVISOR_PLACEMENTS if name == "supervisor_placement" else PLACEMENTS
    if not isinstance(given, str | int) or given in words:
        return given
    text, setting = str(given), "An event's placement" if name == "placement" else flags([name])
    if graph is None:
        raise SettingError(f"{setting}: a ranking is of one network, so the network cannot vary.")
    folder, attribute = home / Path(text).expanduser(), attribute_named(graph, text)
    is_stored = (folder / sq.Influence.FILES[-1]).is_file()
    if attribute is not None:
        if is_stored:
            tell(f"Note: {text!r} is taken as the vertex attribute. For the folder, give ./{text}.")
        return attribute
    if not is_stored:
        near = suggest(text, [*words, *graph.vp.keys()])
        raise SettingError(
            f"{setting}: {text!r} is not {', '.join(words)}, a vertex attribute (--vertex-table "
            f"adds those) or a folder of 'sirqs influence'.{near}"
        )
    return _stored_influence(folder, graph)


def _stored_influence(folder: Path, graph: Any) -> Any:
    """Return the influences in a folder. They go by label, as the network may be a later one."""
    from sirqs_gt.model.setup.vertices import Vertices

    ranking: Any = sq.load_result(folder / sq.Influence.FILES[-1])
    table, network = ranking.table, ranking.record["network"]
    if (network["vertices"], network["edges"]) != (graph.num_vertices(), graph.num_edges()):
        tell(
            f"Note: The ranking in {folder} was made on another network, of "
            f"{network['vertices']:,} vertices and {network['edges']:,} edges. Vertices are "
            "matched by their labels."
        )
    # In that case the labels need not be unique.
    if table["name"].tolist() == Vertices(graph).labels:
        return table["reached"].to_numpy()
    return table.drop_duplicates().set_index("name")["reached"]
