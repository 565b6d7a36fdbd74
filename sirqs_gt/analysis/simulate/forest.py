"""A log of transitions as a table, and as a forest of who told whom."""

from __future__ import annotations

from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
import pandas as pd
from graph_tool import Graph

from sirqs_gt.analysis.storage.folder import Folder
from sirqs_gt.common.arrays import Array
from sirqs_gt.errors import StorageError
from sirqs_gt.model.setup.parameters import Model, living_states
from sirqs_gt.model.setup.table import SPREADER
from sirqs_gt.model.setup.vertices import Vertices
from sirqs_gt.model.spreading.transitions import BACKGROUND, CAUSES, COLUMNS, EVENT, RUMOR, START

_NUMBERS = ("vertex", "replicate", "step")


def transition_table(rows: Array, model: Model, vertices: Vertices) -> pd.DataFrame:
    """Return the transitions with labels, states and causes in words."""
    log = pd.DataFrame(rows, columns=COLUMNS)
    log = log[log["cause"] != START].reset_index(drop=True)
    labels = np.array([*vertices.labels, None], dtype=object)  # So that -1 gives None.
    states, causes = np.array(list(model.states), dtype=object), np.array(CAUSES, dtype=object)
    words = {"vertex": labels, "from": states, "to": states, "cause": causes, "source": labels}
    # As objects, for pandas 3 would make them strings, among which None turns into NaN.
    texts = {
        name: pd.Series(each[log[name].to_numpy()], dtype=object) for name, each in words.items()
    }
    return log.assign(**texts)


def build_forest(rows: Array, model: Model, vertices: Vertices) -> Graph:
    """Return a vertex for each spell as a spreader, with an edge from the spell that caused it."""
    log = pd.DataFrame(rows, columns=COLUMNS).astype(np.int64)
    # A spell may begin some steps after its telling, by way of a state such as a hesitant one.
    begins = log["cause"].isin([RUMOR, BACKGROUND, EVENT]) | ~log["from"].isin(living_states(model))
    tellings = pd.DataFrame(
        {"told": log["step"], "source": log["source"].where(log["cause"] == RUMOR, -1)}
    )
    latest = tellings.where(begins).groupby([log["replicate"], log["vertex"]]).ffill()
    log[["told", "source"]] = latest.fillna(-1).astype(np.int64)
    spells = log[log["to"] == SPREADER].reset_index(drop=True)
    spells["spell"] = spells.index
    parents = spells[["replicate", "vertex", "step", "spell"]].sort_values("step", kind="stable")
    # The source was then in its latest spell that began before the telling.
    links = pd.merge_asof(
        spells[spells["source"] >= 0].sort_values("told", kind="stable"),
        parents.rename(columns={"vertex": "source", "step": "told", "spell": "parent"}),
        on="told",
        by=["replicate", "source"],
        allow_exact_matches=False,
    ).dropna()
    positions = spells["vertex"].to_numpy()
    spells["name"] = np.array(vertices.labels, dtype=object)[positions]
    spells["vertex"] = vertices.indices[positions]
    return _forest_of(spells, links[["parent", "spell"]].to_numpy(np.int64))


def _forest_of(spells: Any, edges: Array) -> Graph:
    forest = Graph(directed=True)
    if len(spells["name"]):
        forest.add_vertex(len(spells["name"]))
    if len(edges):
        forest.add_edge_list(edges)
    forest.vp["name"] = forest.new_vp("string", vals=list(spells["name"]))
    for column in _NUMBERS:
        forest.vp[column] = forest.new_vp("int64_t", vals=np.asarray(spells[column]))
    return forest


def one_replicate(forest: Graph, replicate: int) -> Graph:
    """Return one replicate's trees as a graph of their own."""
    kept, edges = np.asarray(forest.vp["replicate"].a) == replicate, forest.get_edges()
    spells = {column: forest.vp[column].a[kept] for column in _NUMBERS}
    spells["name"] = [forest.vp["name"][spell] for spell in np.flatnonzero(kept).tolist()]
    return _forest_of(spells, (np.cumsum(kept) - 1)[edges[kept[edges[:, 0]]]])


def read_transitions(folder: Folder, densities: pd.DataFrame) -> pd.DataFrame:
    """Open a stored table of transitions, which must lead from the first densities to the last."""
    name, record = "transitions.csv", folder.record
    log = folder.table(name, COLUMNS, text=("from", "to", "cause"))
    if "observer" not in record["settings"]:  # What an observer writes is not logged.
        runs = densities.drop(columns="step").groupby("replicate")
        gained = (runs.last() - runs.first()).sum() * record["network"]["vertices"]
        logged = [(log["to"] == each).sum() - (log["from"] == each).sum() for each in gained.index]
        folder.require(np.allclose(gained, logged, 0, 0.5), name, "some transitions are missing")
    log["source"] = log["source"].where(log["source"].notna(), None)
    return log


def read_forest(path: Path) -> Graph:
    """Open a stored forest. graph-tool's own reader would run code that a stranger's file holds."""
    try:
        root = ElementTree.parse(path).getroot()
        keys = {key.get("id"): key.get("attr.name") for key in root.findall("{*}key")}
        nodes = {node.get("id"): node for node in root.findall("{*}graph/{*}node")}
        rows = [{keys[data.get("key")]: data.text or "" for data in n} for n in nodes.values()]
        spells = pd.DataFrame(rows, columns=["name", *_NUMBERS]).astype(
            dict.fromkeys(_NUMBERS, int)
        )
        place = {name: at for at, name in enumerate(nodes)}
        edges = [
            (place[edge.get("source")], place[edge.get("target")])
            for edge in root.findall("{*}graph/{*}edge")
        ]
    except (OSError, ElementTree.ParseError, KeyError, ValueError) as error:
        raise StorageError(f"Cannot read the forest {path}: {error}.") from error
    return _forest_of(spells, np.array(edges))
