"""`load_network`: from any source to a simple graph, with the record of how it was read."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any

import numpy as np

from sirqs_gt.common.compat import graph_tool, label_components
from sirqs_gt.common.reading_options import takes_keywords_of
from sirqs_gt.common.text import printable
from sirqs_gt.errors import NetworkError, suggest
from sirqs_gt.networks import datasets, generators
from sirqs_gt.networks.build import build_graph
from sirqs_gt.networks.formats import read_file
from sirqs_gt.networks.messages import ReadError
from sirqs_gt.networks.options import ReadOptions
from sirqs_gt.networks.raw import RawNetwork
from sirqs_gt.networks.reading import Reading, attach
from sirqs_gt.networks.vertex_table import add_vertex_columns, read_vertex_table


@takes_keywords_of(ReadOptions)
def load_network(source: Any, **given: Any) -> graph_tool.Graph:
    """Read a network from a file, a name, a generator or another library.

    The graph is new, simple and by default undirected, and has its labels in ``g.vp["name"]``.
    `reading_of` tells what was done. A column is named by its header or its number from 1.

    Parameters
    ----------
    source : str, path, graph, matrix or DataFrame
        A path; "caltech" or a name in graph-tool's collection; a generator, as in
        "ba:n=1000,m=6,seed=1", "ws:n=1000,k=6,p=0.1" or "er:n=1000,p=0.01"; a graph-tool,
        NetworkX or igraph graph; a SciPy or NumPy matrix; or a pandas table. It is not changed.
    **given
        The options for reading, such as `columns`, `weights` and `directed`.

    Returns
    -------
    graph_tool.Graph
        Where asked for, it has the edge properties "weight", "layer", "time" and "end_time", and
        an edge for each layer or time of a pair. Dates become seconds since 1970.

    Raises
    ------
    NetworkError
        If the source is missing, malformed or ambiguous.
    SettingError
        If an option is wrong, or has no meaning for this source.

    Examples
    --------
    >>> g = load_network("polblogs", largest_component=True)
    >>> g.num_vertices(), g.num_edges(), g.vp["name"][0]
    (1222, 16714, '100monkeystyping.com')
    """
    options = ReadOptions.checked(**given)
    is_named = isinstance(source, str | os.PathLike)
    name = os.fsdecode(source) if is_named else f"the {type(source).__name__}"
    try:
        raw, again = _read(source, options)
        vertices = None if options.vertex_table is None else read_vertex_table(raw, options)
        g, done = build_graph(raw, options)
    except ReadError as error:
        raise error.within(name) from None
    except UnicodeDecodeError:
        raise ReadError("a property holds text that is not UTF-8. Save it again.").within(
            name
        ) from None
    except MemoryError:
        raise NetworkError(printable(f"{name}: there is not enough memory to read it.")) from None
    if options.largest_component:
        g = _largest_component(g)
    if vertices is not None:
        add_vertex_columns(g, raw, vertices)
    recorded = options.given()
    name = os.path.basename(again) if again else name.removeprefix("the ")
    if not isinstance(recorded.get("vertex_table", ""), str):
        del recorded["vertex_table"]
        again = None
    reading = Reading(
        source=again,
        options=recorded,
        name=name,
        vertices=g.num_vertices(),
        edges=g.num_edges(),
        vertices_dropped=len(raw.labels) - g.num_vertices(),
        notes=raw.notes,
        **raw.facts,
        **done,
    )
    attach(g, reading)
    return g


def _read(source: Any, options: ReadOptions) -> tuple[RawNetwork, str | None]:
    """Return the network as its source states it, and the text that would load it again."""
    if not isinstance(source, str | os.PathLike):
        from sirqs_gt.networks.objects import read_object

        return read_object(source, options), None
    if "\0" in os.fsdecode(source) or not os.fsdecode(source).strip():
        raise NetworkError("The network's name is empty or holds a zero byte. Name a file.")
    path = Path(os.path.expanduser(os.fsdecode(source))).absolute()
    if isinstance(source, str) and not os.path.isfile(path):
        if generators.is_generator(source):
            options.refuse_parsing_options("a generated network")
            return generators.generate(source)
        if name := datasets.find_name(source):
            options.refuse_parsing_options(f"the data set {name}")
            return datasets.read_dataset(name), name
        if "://" in source:
            raise ReadError("addresses are not opened. Download the file, and name its path.")
        if not os.path.lexists(path) and (near := suggest(source, datasets.names())):
            raise ReadError(f"there is no such file or data set.{near}")
    return read_file(path, options), str(path)


def _largest_component(g: graph_tool.Graph) -> graph_tool.Graph:
    """Return a copy of the largest component; of equal ones, that with the earliest vertex."""
    component, sizes = label_components(g, directed=False)
    if len(sizes) == 1:
        return g
    largest = component.a[np.argmax(sizes[component.a])]
    inside = g.new_vp("bool", vals=component.a == largest)
    return graph_tool.Graph(graph_tool.GraphView(g, vfilt=inside), prune=True)
