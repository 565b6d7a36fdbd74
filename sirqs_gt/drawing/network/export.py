"""A network with its state, as a file for Gephi or for later work."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any

import numpy as np
from graph_tool import Graph, PropertyMap

from sirqs_gt.analysis.simulate.result import Result
from sirqs_gt.common.files import PathLike, whole_file
from sirqs_gt.drawing.network.frames import drawable_vertices, frame_of, states_of
from sirqs_gt.drawing.network.layout import given_points
from sirqs_gt.drawing.output import suffix_among
from sirqs_gt.errors import SettingError, notify
from sirqs_gt.model.setup.edges import edge_ends
from sirqs_gt.model.setup.vertices import Vertices
from sirqs_gt.model.state import SIRQSState

_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
# GraphML has no narrower or wider numbers than these, and no lists.
_GRAPHML_TYPES = {"int16_t": "int32_t", "long double": "double"}


def check_export_format(path: PathLike) -> str:
    """Return "gt" or "graphml" by a file's name, and refuse any other."""
    return suffix_among(path, (".gt", ".graphml"), "an exported network")[1:]


def export_graph(subject: SIRQSState | Result, path: PathLike, *, pos: Any = None) -> Path:
    """Write the network and its properties to a file, with a state or a result's final means.

    Each vertex gains `p_S`, `p_I` and so on for each state, the name of its likeliest `state`, and
    a `label` for Gephi. A state adds `supervisors` and `confrontation`. Your graph is not changed.

    Parameters
    ----------
    subject : SIRQSState or Result
        What to write.
    path : str or path
        A .gt or a .graphml file.
    pos : optional
        Positions as `draw` takes them. They are stored as `x` and `y`, and in a .gt also as `pos`.

    Returns
    -------
    Path
        The file that was written.

    Examples
    --------
    >>> import tempfile
    >>> import sirqs_gt as sq
    >>> state = sq.SIRQSState(sq.load_network("karate"), seed=1)
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     sq.export_graph(state, f"{folder}/karate.graphml").name
    'karate.graphml'
    """
    kind = check_export_format(path)
    if not isinstance(subject, SIRQSState | Result):
        raise SettingError(
            f"export_graph takes a SIRQSState or a Result, not a {type(subject).__name__}. "
            "A graph alone is written by its own save(...)."
        )
    vertices = drawable_vertices(subject)
    g = _own_copy(vertices)
    added = _model_maps(g, subject, vertices)
    if pos is not None:
        points = given_points(vertices, pos, np.arange(vertices.count))
        added.update(
            x=g.new_vp("double", vals=points[:, 0]), y=g.new_vp("double", vals=points[:, 1])
        )
        if kind == "gt":
            added["pos"] = g.new_vp("vector<double>", vals=points)
    for name in ("name", "label"):
        if name not in g.vp:
            g.vp[name] = g.new_vp("string", vals=vertices.labels)
    for name, values in added.items():
        _make_way(g, name)
        g.vp[name] = values
    if kind == "graphml":
        _fit_to_graphml(g)
    with whole_file(path) as partial, partial.open("wb") as file:
        g.save(file, fmt=kind)
    return Path(path).expanduser()


def _own_copy(vertices: Vertices) -> Graph:
    """Copy a graph or view value by value. graph-tool's pruning forgets that a view is reversed."""
    view = vertices.graph
    g, (sources, targets) = Graph(directed=view.is_directed()), edge_ends(vertices)
    g.add_vertex(vertices.count)
    if len(sources):
        g.add_edge_list(np.column_stack([sources, targets]))
    for (owner, name), held in view.properties.items():
        values, kind = view.own_property(held), held.value_type()
        if kind == "python::object":  # Loading a pickled object would run code.
            notify(f"The property {name!r} holds Python objects, and is not exported.")
        elif owner == "g":
            g.gp[name] = g.new_gp(kind, val=values[view])
        elif values.a is not None:
            g.properties[owner, name] = copy = g.new_property(owner, kind)
            copy.a[:] = values.fa
        else:
            g.properties[owner, name] = copy = g.new_property(owner, kind)
            for theirs, ours in zip(_keys(view, owner), _keys(g, owner), strict=True):
                copy[ours] = values[theirs]
    return g


def _keys(g: Graph, owner: str) -> list[Any]:
    """Return the vertices or the edges, in the order of their indices."""
    return (
        g.get_vertices().tolist()
        if owner == "v"
        else sorted(g.edges(), key=g.edge_index.__getitem__)
    )


def _model_maps(
    g: Graph, subject: SIRQSState | Result, vertices: Vertices
) -> dict[str, PropertyMap]:
    frame = frame_of(subject, vertices, np.arange(vertices.count), None)
    assert frame.chances is not None
    states = list(states_of(subject))
    maps = {"state": g.new_vp("string", vals=[states[at] for at in frame.chances.argmax(axis=1)])}
    # Gephi ignores case, and would take a plain "R" for the red of a colour.
    for state, column in zip(states, frame.chances.T, strict=True):
        maps[f"p_{state}"] = g.new_vp("double", vals=column)
    if isinstance(subject, SIRQSState):
        maps["supervisors"] = g.new_vp("int32_t", vals=frame.supervisors)
        maps["confrontation"] = g.new_vp("double", vals=subject.confrontation.a[vertices.indices])
    return maps


def _make_way(g: Graph, name: str) -> None:
    if name in g.vp:
        spare = f"original_{name}"
        while spare in g.vp:
            spare = f"original_{spare}"
        g.vp[spare] = g.vp[name]
        notify(f"The network's own vertex property {name!r} is exported as {spare!r}.")


def _fit_to_graphml(g: Graph) -> None:
    for (owner, name), values in list(g.properties.items()):
        value_type = values.value_type()
        if value_type.startswith("vector") or value_type in _GRAPHML_TYPES:
            g.properties[owner, name] = _converted(
                g, values, _GRAPHML_TYPES.get(value_type, "string")
            )
        elif value_type == "string":
            _check_text(g, name, values)


def _converted(g: Graph, values: PropertyMap, value_type: str) -> PropertyMap:
    owner = values.key_type()
    converted = g.new_property(owner, value_type)
    for key in [g] if owner == "g" else _keys(g, owner):
        converted[key] = ", ".join(map(str, values[key])) if value_type == "string" else values[key]
    return converted


def _check_text(g: Graph, name: str, values: PropertyMap) -> None:
    for text in [values[g]] if values.key_type() == "g" else values:
        if _NOT_IN_XML.search(text):
            raise SettingError(
                f"GraphML cannot hold the control character in {text!r}, a value of {name!r}. "
                "Export to .gt instead."
            )
