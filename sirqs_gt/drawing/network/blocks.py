"""The blocks of a drawing: read or inferred, few enough to draw, and gathered into levels."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from graph_tool import PropertyMap, VertexPropertyMap

from sirqs_gt.common.arrays import Array
from sirqs_gt.common.compat import from_inference, repeatable_inference
from sirqs_gt.common.text import counted
from sirqs_gt.drawing.network.part import Part
from sirqs_gt.drawing.network.simple_graph import SimpleGraph
from sirqs_gt.errors import SettingError, notify
from sirqs_gt.model.runtime.randomness import choose_seed
from sirqs_gt.model.setup.groups import NO_VALUE, read_groups

MOST_BLOCK_MODEL_EDGES = 30_000  # Above this, a block model takes too long to be the default.
_CROWDED = 120  # Above so many blocks, a nested model is shown at a higher level.
_TINY = 0.02  # The share of the largest block's size below which one is not worth a place.
# Several times as fast as graph-tool's defaults, for a modularity that is a few hundredths lower.
_FEW_SWEEPS = {"r": 0.5, "mh_sweeps": 3, "merge_sweeps": 4}
_BRANCHES = 4  # About how many blocks make one of the next level.


@dataclass(frozen=True, eq=False)
class Blocks:
    """The blocks' names, and the number of each drawn vertex's block.

    Each of `levels`, from the finest, has for every block the number of the larger one around it.
    """

    names: list[str]
    of_vertex: Array
    levels: list[Array] = field(default_factory=list)

    @property
    def sizes(self) -> Array:
        """How many vertices each block has."""
        return np.bincount(self.of_vertex, minlength=len(self.names))

    def contacts(self, sources: Array, targets: Array, weights: Array | None = None) -> Array:
        """Return the symmetric table of these edges between blocks. One inside counts twice."""
        count, codes = len(self.names), self.of_vertex.astype(np.int32)
        table = np.bincount(codes[sources] * count + codes[targets], weights, count * count)
        return table.reshape(count, count) + table.reshape(count, count).T.astype(float)

    def at_most(self, most: int) -> Blocks:
        """Return a higher level of a crowded nested model, or pool the smallest of too many."""
        count = len(self.names)
        for number, level in enumerate(self.levels if count > _CROWDED else (), start=1):
            larger, firsts, codes = np.unique(level, return_index=True, return_inverse=True)
            if len(larger) <= (_CROWDED / 2 if number < len(self.levels) else most):
                notify(
                    f"{count:,} blocks are too many to tell apart, so the picture shows the "
                    f"{len(larger)} larger ones into which the model gathers them."
                )
                higher = [each[firsts] for each in self.levels[number:]]
                return Blocks(list(map(str, larger)), codes[self.of_vertex], higher)
        if count <= most:
            return self
        worthy = min(int(np.sum(self.sizes >= _TINY * self.sizes.max())), most - 1)
        kept = np.sort(np.argsort(-self.sizes, kind="stable")[: max(worthy, most // 4)])
        codes = np.full(count, len(kept))
        codes[kept] = np.arange(len(kept))
        names = [*(self.names[at] for at in kept), f"{count - len(kept):,} others"]
        pooled = Blocks(names, codes[self.of_vertex])
        notify(
            f"{count:,} blocks are more than the {most} that this picture can show, so the "
            f"smallest, with {pooled.sizes[-1]:,} vertices, are drawn as one: '{names[-1]}'."
        )
        return pooled

    def in_order(self, contacts: Array) -> Blocks:
        """Return the blocks with those of like contacts side by side, and levels if none were."""
        from scipy.cluster import hierarchy

        count = len(self.names)
        if count <= 2 * _BRANCHES and not self.levels:
            return self
        ends = np.sqrt(contacts.sum(axis=1)) + 1e-9
        profiles = np.sqrt(contacts / ends / ends[:, np.newaxis] + 1e-6 * np.eye(count))
        tree = hierarchy.linkage(profiles, "average", "cosine", optimal_ordering=True)
        place, levels = np.argsort(hierarchy.leaves_list(tree)), list(self.levels)
        while not self.levels and (count := round(count / _BRANCHES)) > 1:
            levels.append(hierarchy.fcluster(tree, count, "maxclust"))
        middles = [np.bincount(on, place)[on] / np.bincount(on)[on] + 1e-9 * on for on in levels]
        order = np.lexsort([place, *middles])
        names, codes = [self.names[at] for at in order], np.argsort(order)[self.of_vertex]
        return Blocks(names, codes, [level[order] for level in levels])


def choose_blocks(part: Part, given: dict[str, Any], most: int) -> tuple[Any, Blocks, int | None]:
    """Return the partition, given or inferred, at most so many blocks of it, and the seed."""
    partition, seed = given["blocks"], given["seed"]
    if partition is True or seed is not None:
        seed = choose_seed(seed)
    if partition is True:
        partition = _infer_blocks(part, seed)
    return partition, _read_blocks(part, partition).at_most(most), seed


def _read_blocks(part: Part, given: Any) -> Blocks:
    """Understand a block model, nested or not, or anything else that `groups` takes."""
    if isinstance(given, PropertyMap) and given.get_graph() is None:  # That graph is gone.
        raise SettingError("blocks is a property map of another graph.")
    groups = read_groups(part.vertices, given, "blocks")
    assert groups is not None
    codes = groups.of_vertex[part.chosen]
    present = np.bincount(codes, minlength=len(groups.names)) > 0
    names = [name for name, drawn in zip(groups.names, present, strict=True) if drawn]
    blocks = Blocks(names, (np.cumsum(present) - 1)[codes])
    if names == [NO_VALUE]:
        raise SettingError("blocks has no value for any vertex that is drawn.")
    if NO_VALUE in names:
        missing = counted(blocks.sizes[names.index(NO_VALUE)], "vertex", "vertices")
        notify(f"blocks has no value for {missing}, which form the block '{NO_VALUE}'.")
    if not hasattr(given, "get_bs") or NO_VALUE in names:
        return blocks
    levels: list[Array] = []
    level = np.array(names, int)
    for above in given.get_bs()[1:]:
        level = np.array(above)[level]
        if 1 < len(set(level)) < len(set(levels[-1]) if levels else names):
            levels.append(level)
    return replace(blocks, levels=levels)


def _infer_blocks(part: Part, seed: int) -> VertexPropertyMap:
    """Return a partition of the drawn vertices, numbered from 1 by size. Others get NaN.

    Block 0 has those that belong to none.
    """
    found, vertices = _partition(part.simple.undirected, seed), part.vertices
    _, codes, sizes = np.unique(found[found >= 0], return_inverse=True, return_counts=True)
    numbers = np.zeros(len(found), int)
    numbers[found >= 0] = 1 + np.argsort(np.argsort(-sizes, kind="stable"))[codes]
    if len(numbers) == vertices.count:
        return vertices.new_map("int32_t", numbers)
    everywhere = np.full(vertices.count, np.nan)
    everywhere[part.chosen] = numbers
    return vertices.new_map("double", everywhere)


def _partition(simple: SimpleGraph, seed: int) -> Array:
    # Vertices without contacts have nothing to be told apart by, and get no block.
    linked, found = np.flatnonzero(simple.degrees), np.full(simple.count, -1)
    g, edges = simple.among(linked).graph, len(simple.edges)
    if not edges:
        return found
    nested = edges <= MOST_BLOCK_MODEL_EDGES
    # Fitted to Caltech, polblogs, email-Enron and Barabási-Albert graphs.
    seconds = edges / 2500 + len(linked) / 400 if nested else (edges / 9e4) ** 1.35
    method = "graph-tool's nested stochastic block model (minimize_nested_blockmodel_dl)"
    if not nested:
        method = (
            f"modularity, as a block model is slow above {MOST_BLOCK_MODEL_EDGES:,} edges. "
            "It finds blocks even in a random graph, and the tiny ones are joined as block 0"
        )
    notify(
        f"Inferring blocks will take {_roughly(seconds)}. The method is {method}. To use them "
        "again, keep the drawing's .blocks (--export-blocks FILE)."
    )
    with repeatable_inference(seed):
        if nested:
            state = from_inference("minimize_nested_blockmodel_dl")(g).get_levels()[0]
        else:
            kind = from_inference("ModularityState")
            minimize = from_inference("minimize_blockmodel_dl")
            state = minimize(g, state=kind, multilevel_mcmc_args=_FEW_SWEEPS)
    found[linked] = state.b.a
    if not nested:  # Modularity gives every small component a block of its own.
        sizes = np.bincount(found[linked])
        found[linked[sizes[found[linked]] < _TINY * sizes.max()]] = -1
    return found


def _roughly(seconds: float) -> str:
    if seconds < 1.5:
        return "about a second"
    amount, unit = (seconds, "second") if seconds < 90 else (seconds / 60, "minute")
    return f"about {counted(int(float(f'{amount:.1g}')), unit)}"
