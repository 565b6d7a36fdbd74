"""GraphML. graph-tool's loader would unpickle objects, and invents undeclared vertices."""

from __future__ import annotations

import re
from typing import NamedTuple

from sirqs_gt.networks.collector import Collector
from sirqs_gt.networks.formats.gt import warn_of_pickles
from sirqs_gt.networks.formats.xml_events import Element, parse, typed_value
from sirqs_gt.networks.labels import label_vertices
from sirqs_gt.networks.messages import ReadError
from sirqs_gt.networks.options import ReadOptions
from sirqs_gt.networks.raw import RawNetwork

_SERIAL_ID = re.compile(r"n?\d+(?:::n\d+)*")
_FILTERS = ("_Graph__save__vfilter", "_Graph__save__efilter", "_Graph__reversed")


class _Key(NamedTuple):
    name: str
    kind: str
    domain: str


def read(data: bytes, options: ReadOptions) -> RawNetwork:
    """Read one graph, with nested graphs flattened into it."""
    reader = _Reader()
    opening = {
        "key": reader.key,
        "graph": reader.graph,
        "node": reader.node,
        "edge": reader.edge,
        "hyperedge": reader.hyperedge,
    }
    closing = {"default": reader.default, "data": reader.data, "NodeLabel": reader.yed_label}
    parse(data, "graphml", opening, closing)
    raw = reader.found.network(directed=reader.directed)
    if all(map(_SERIAL_ID.fullmatch, raw.labels)):  # any other id is the vertex's own name
        label_vertices(raw)
    warn_of_pickles(raw, [key.name for key in reader.keys.values() if key.kind == "python_object"])
    return raw


class _Reader:
    def __init__(self) -> None:
        self.found = Collector()
        self.keys: dict[str | None, _Key] = {}
        self.directed: bool | None = None
        self.has_graph = False
        self.tables = {"node": self.found.vertex_attributes, "edge": self.found.edge_attributes}

    def key(self, element: Element) -> None:
        given = element.attributes.get
        kind = "drawing" if given("yfiles.type") else given("attr.type", "string")
        element.note = _Key(given("attr.name") or given("id", ""), kind, given("for", "all"))
        self.keys[given("id")] = element.note
        if element.note.name in _FILTERS:
            raise ReadError(
                "it was saved from a filtered or reversed view, and holds what the view hid. "
                "Save Graph(view, prune=True), or save as .gt.",
                element.line,
            )

    def default(self, element: Element) -> None:
        owner = element.inside("key")
        if owner is None or owner.note.kind in ("python_object", "drawing"):
            return
        for domain, table in self.tables.items():
            if owner.note.domain in (domain, "all"):
                table.defaults[owner.note.name] = typed_value(
                    element.text, owner.note.kind, element.line
                )

    def graph(self, element: Element) -> None:
        stated = element.attributes.get("edgedefault", "").lower()
        element.note = stated == "undirected"
        if element.inside("graph"):
            return
        if self.has_graph:
            raise ReadError("a second graph starts here. Save each in its own file.", element.line)
        self.has_graph, self.directed = True, stated != "undirected" if stated else None

    def node(self, element: Element) -> None:
        if not element.inside("data"):
            element.note = self.found.add_vertex(element.attributes.get("id"), element.line)

    def edge(self, element: Element) -> None:
        if element.inside("data"):
            return
        given, graph = element.attributes.get, element.inside("graph")
        stated = given("directed")
        two_way = stated.lower() in ("false", "0") if stated else bool(graph and graph.note)
        element.note = self.found.add_edge(
            given("source"), given("target"), element.line, two_way=two_way
        )

    def hyperedge(self, element: Element) -> None:
        raise ReadError(
            "hyperedges are not read. Replace each by edges between pairs.", element.line
        )

    def data(self, element: Element) -> None:
        owner, name = element.parent, element.attributes.get("key")
        if owner is None or owner.tag not in self.tables or owner.note is None:
            return
        if name is None:
            raise ReadError("a data element has no key.", element.line)
        key = self.keys.get(name, _Key(name, "string", "all"))  # Gephi leaves some undeclared
        if key.kind not in ("python_object", "drawing"):
            value = typed_value(element.text, key.kind, element.line)
            self.tables[owner.tag].set(owner.note, {key.name: value})

    def yed_label(self, element: Element) -> None:
        node = element.inside("node")
        if node is not None and node.note is not None and element.text.strip():
            self.tables["node"].values["label"].setdefault(node.note, element.text.strip())
