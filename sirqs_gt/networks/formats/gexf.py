"""GEXF, Gephi's format, in versions 1.0 to 1.3."""

from __future__ import annotations

from typing import Any

from sirqs_gt.networks.collector import Collector
from sirqs_gt.networks.formats.xml_events import Element, parse, typed_value
from sirqs_gt.networks.labels import label_vertices
from sirqs_gt.networks.messages import ReadError
from sirqs_gt.networks.options import ReadOptions
from sirqs_gt.networks.raw import RawNetwork

_STRUCTURE = ("id", "source", "target", "type")


def read(data: bytes, options: ReadOptions) -> RawNetwork:
    """Read the graph. Vertices take their labels, and an edge without a weight has 1."""
    reader = _Reader()
    opening = {
        "graph": reader.graph,
        "attribute": reader.attribute,
        "node": reader.node,
        "edge": reader.edge,
        "attvalue": reader.value,
        "position": reader.position,
        "spell": reader.spell,
    }
    parse(data, "gexf", opening, {"default": reader.default})
    edges = reader.found.edge_attributes
    if "weight" in edges.values or options.weights:
        edges.defaults.setdefault("weight", 1.0)
    raw = reader.found.network(directed=reader.directed)
    label_vertices(raw, ("label", "name"))
    if reader.changes_in_time:
        raw.warn("spells of time are not read: every edge is present, and values are the last")
    return raw


class _Reader:
    def __init__(self) -> None:
        self.found = Collector()
        self.tables = {"node": self.found.vertex_attributes, "edge": self.found.edge_attributes}
        self.declared: dict[tuple[str, str | None], tuple[str, str]] = {}
        self.directed: bool | None = None
        self.changes_in_time = False

    def graph(self, element: Element) -> None:
        if self.directed is not None:
            raise ReadError("a second graph starts here. Save each in its own file.", element.line)
        self.directed = element.attributes.get("defaultedgetype", "").lower() == "directed"

    def attribute(self, element: Element) -> None:
        given = element.attributes.get
        domain = element.parent.attributes.get("class", "node") if element.parent else "node"
        element.note = domain, given("title") or given("id", ""), given("type", "string")
        self.declared[domain, given("id")] = element.note[1:]

    def default(self, element: Element) -> None:
        if (owner := element.inside("attribute")) and owner.note[0] in self.tables:
            domain, name, kind = owner.note
            self.tables[domain].defaults[name] = typed_value(element.text, kind, element.line)

    def node(self, element: Element) -> None:
        element.note = self.found.add_vertex(element.attributes.get("id"), element.line)
        self._set(element, {k: v for k, v in element.attributes.items() if k != "id"})

    def edge(self, element: Element) -> None:
        given = element.attributes.get
        two_way = given("type", "").lower() != "directed" if given("type") else not self.directed
        element.note = self.found.add_edge(
            given("source"), given("target"), element.line, two_way=two_way
        )
        self._set(element, {k: v for k, v in element.attributes.items() if k not in _STRUCTURE})

    def value(self, element: Element) -> None:
        given = element.attributes.get
        if owner := element.inside("node", "edge"):
            key = given("for") or given("id", "")
            name, kind = self.declared.get((owner.tag, key), (key, "string"))
            self._set(owner, {name: typed_value(given("value", ""), kind, element.line)})
            self.changes_in_time |= bool(given("start") or given("end") or given("timestamp"))

    def position(self, element: Element) -> None:
        if owner := element.inside("node"):
            given = element.attributes.get
            place = [typed_value(given(axis, "0"), "double", element.line) for axis in "xy"]
            self._set(owner, {"pos": place})

    def spell(self, element: Element) -> None:
        self.changes_in_time = True

    def _set(self, owner: Element, values: dict[str, Any]) -> None:
        self.tables[owner.tag].set(owner.note, values)
