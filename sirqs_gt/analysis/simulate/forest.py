"""A log of transitions as a table, and as a forest of who told whom."""

from __future__ import annotations

import numpy as np
import pandas as pd
from graph_tool import Graph

from sirqs_gt.arrays import Array
from sirqs_gt.model.setup.vertices import Vertices
from sirqs_gt.model.spreading.states import SPREADER, STATES
from sirqs_gt.model.spreading.transitions import CAUSES, COLUMNS


def transition_table(rows: Array, vertices: Vertices) -> pd.DataFrame:
    """Return the transitions with labels, states and causes in words."""
    log = pd.DataFrame(rows, columns=COLUMNS).query("step > 0").reset_index(drop=True)
    labels = np.array([*vertices.labels, None], dtype=object)  # So that -1 gives None.
    states, causes = np.array(STATES, dtype=object), np.array(CAUSES, dtype=object)
    words = {"vertex": labels, "from": states, "to": states, "cause": causes, "source": labels}
    return log.assign(**{column: names[log[column].to_numpy()] for column, names in words.items()})


def build_forest(rows: Array, vertices: Vertices) -> Graph:
    """Return a vertex for each spell as a spreader, with an edge from the spell that caused it."""
    log = pd.DataFrame(rows, columns=COLUMNS).astype(np.int64)
    spells = log[log["to"] == SPREADER].reset_index(drop=True)
    spells["spell"] = spells.index
    by_step = spells.sort_values("step", kind="stable")
    # The source was then in its latest spell that began before this step.
    links = pd.merge_asof(
        by_step[by_step["source"] >= 0],
        by_step[["replicate", "vertex", "step", "spell"]].rename(
            columns={"vertex": "source", "spell": "parent"}
        ),
        on="step",
        by=["replicate", "source"],
        allow_exact_matches=False,
    ).dropna()
    forest = Graph(directed=True)
    if len(spells):
        forest.add_vertex(len(spells))
    if len(links):
        forest.add_edge_list(links[["parent", "spell"]].to_numpy(np.int64))
    positions = spells["vertex"].to_numpy()
    forest.vp["name"] = forest.new_vp("string", vals=[vertices.labels[at] for at in positions])
    forest.vp["vertex"] = forest.new_vp("int64_t", vals=vertices.indices[positions])
    for column in ("replicate", "step"):
        forest.vp[column] = forest.new_vp("int64_t", vals=spells[column].to_numpy())
    return forest
