"""Everything that differs between versions of graph-tool, and the check that it is there."""

from __future__ import annotations

import importlib
import warnings
import zlib
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from functools import cache
from typing import Any, cast

from sirqs_gt.errors import ResourceError

try:
    import graph_tool
except ModuleNotFoundError as error:
    if error.name != "graph_tool":
        raise
    raise ModuleNotFoundError(
        "sirqs_gt needs graph-tool, which pip cannot install. Get it with "
        "'conda install -c conda-forge graph-tool-base cairomm-1.16 pycairo', or with "
        "'apt-get install python3-graph-tool' and a venv made by "
        "'/usr/bin/python3 -m venv --system-site-packages'.",
        name="graph_tool",
    ) from None


def _moved(name: str, *homes: str) -> Any:
    """Return a function from the first submodule that has it, newest home first."""
    for home in homes:
        try:
            return getattr(importlib.import_module(f"graph_tool.{home}"), name)
        except (ModuleNotFoundError, AttributeError):
            continue
    raise ImportError(f"graph-tool {graph_tool.__version__} has no {name} in {' or '.join(homes)}.")


shortest_distance = _moved("shortest_distance", "structure", "topology")
label_components = _moved("label_components", "structure", "topology")


def openmp_threads(count: int) -> AbstractContextManager[Any]:
    """Run graph-tool on this many threads inside a block.

    graph-tool's own setter ends in a circular import in 2.68, and also limits BLAS in 3.
    """
    return cast(AbstractContextManager[Any], _openmp().limit(limits=count))


@cache
def _openmp() -> Any:
    """Return the control of graph-tool's OpenMP library, which takes 10 ms to find."""
    from threadpoolctl import ThreadpoolController

    importlib.import_module("graph_tool")
    return ThreadpoolController().select(user_api="openmp")


@cache
def from_draw(name: str) -> Any:
    """Return a function of graph_tool.draw, which takes a second to import."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # It warns where there is no GTK, which files do not need.
        try:
            return getattr(importlib.import_module("graph_tool.draw"), name)
        except (ImportError, AttributeError) as error:
            raise ResourceError(
                f"This graph-tool cannot draw ({error}). Install conda-forge's cairomm-1.16 and "
                "pycairo, or Debian's python3-cairo and python3-gi-cairo."
            ) from error


def from_inference(name: str) -> Any:
    """Return a name of graph_tool.inference, which in 2.68 imports only after graph_tool.draw."""
    from_draw("graph_draw")
    return getattr(importlib.import_module("graph_tool.inference"), name)


def core_numbers(g: graph_tool.Graph) -> Any:
    """Return the largest k for which each vertex is in the k-core."""
    return _moved("kcore_decomposition", "structure", "topology")(g)


@contextmanager
def repeatable_layout(seed: int) -> Iterator[None]:
    """Make a layout from given positions repeat, and leave the user's random numbers alone.

    Only old versions draw numbers for it, and those keep their generator where it can be put back.
    """
    before = getattr(graph_tool, "_rng", None)
    if before is not None:
        graph_tool.seed_rng(_nonzero(seed))
    try:
        with openmp_threads(1):
            yield
    finally:
        if before is not None:
            graph_tool._rng = before


@contextmanager
def repeatable_inference(seed: int) -> Iterator[None]:
    """Make the inference of blocks repeat, and leave the user's random numbers random.

    New versions cannot put their generator back. It goes on from a seed that it drew itself, so a
    program that seeded it still repeats, and one that did not still varies.
    """
    import numpy as np

    own, numpys = None, np.random.get_state()  # noqa: NPY002
    if not hasattr(graph_tool, "_rng"):
        own = number_from_graph_tool()
    try:
        with repeatable_layout(seed):
            graph_tool.seed_rng(_nonzero(seed))
            np.random.seed(_nonzero(seed))  # noqa: NPY002
            yield
    finally:
        np.random.set_state(numpys)  # noqa: NPY002
        if own is not None:
            graph_tool.seed_rng(_nonzero(own))


def number_from_graph_tool() -> int:
    """Draw a number from graph-tool's generator, which offers no plain way to do so."""
    # Not by price_network, which in 2.68 does not repeat from a seed.
    g = _moved("complete_graph", "generation")(20)
    tree = _moved("random_spanning_tree", "structure", "topology")(g, root=g.vertex(0))
    return zlib.crc32(tree.a.tobytes())


def _nonzero(seed: int) -> int:
    """Return a seed for graph-tool, to which 0 would mean entropy."""
    import numpy as np  # At the top, a failure of this import would hide that of graph-tool.

    return 1 + int(np.random.SeedSequence(seed).generate_state(1)[0]) // 4
