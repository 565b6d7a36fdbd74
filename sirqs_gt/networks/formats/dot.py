"""Graphviz's DOT. graph-tool's loader rejects `a -> {b c}`, and gives no line numbers."""

from __future__ import annotations

import re
from itertools import pairwise, product

from sirqs_gt.networks import limits
from sirqs_gt.networks.collector import Collector
from sirqs_gt.networks.formats.tokens import Token, tokens, unexpected
from sirqs_gt.networks.labels import label_vertices
from sirqs_gt.networks.messages import ReadError
from sirqs_gt.networks.options import ReadOptions
from sirqs_gt.networks.raw import RawNetwork
from sirqs_gt.networks.values import typed

_TOKEN = re.compile(
    r"(?P<skip>[ \t\n\f\v]+|//.*|#.*|/\*(?s:.*?)\*/)|(?P<arrow>--|->)|(?P<mark>[{}\[\];,=:+])"
    r"|(?P<keyword>(?i:strict|digraph|graph|subgraph|node|edge)(?![\w\x80-\U0010ffff]))"
    r"|(?P<name>-?\d+\.?\d*[eE][-+]\d+|(?:-(?=[\d.]))?[\w.\x80-\U0010ffff]+)"
    r'|(?P<string>"[^"\\]*(?:\\(?s:.)[^"\\]*)*")|(?P<html><(?:[^<>]|<[^<>]*>)*>)'
)
_IDS = ("name", "string", "html")


def read(data: bytes, options: ReadOptions) -> RawNetwork:
    """Read the graph. Numbered vertices take their `name` or `label` if they have one."""
    raw = _Parser(data).graph()
    for name, column in raw.vertex_columns.items():
        if name not in ("name", "label"):
            column[:] = [cell or "" for cell in column]
            raw.vertex_columns[name] = typed(column)[0]
    if all(label.isdigit() for label in raw.labels):
        label_vertices(raw)
    return raw


class _Parser:
    """Recursive descent, with a method for each rule of the grammar."""

    def __init__(self, data: bytes) -> None:
        self.stream = tokens(data, _TOKEN)
        self.token = next(self.stream)
        self.found = Collector()
        self.directed = False
        self.file_bytes = len(data)

    def graph(self) -> RawNetwork:
        self.accept("strict")
        self.directed = self.accept("digraph")
        if not self.directed:
            self.expect("graph")
        if self.token.kind in _IDS:
            self.identifier()
        self.block({"node": {}, "edge": {}, "graph": {}}, depth=1)
        self.accept(";")
        if self.token.kind != "end":
            raise ReadError("more follows the graph. Save each in its own file.", self.token.line)
        return self.found.network(directed=self.directed)

    def block(self, inherited: dict[str, dict[str, str]], depth: int) -> list[str]:
        """Read statements in braces, and return the vertices that they mention."""
        limits.check_nesting(depth, self.token.line)
        self.expect("{")
        defaults = {kind: dict(values) for kind, values in inherited.items()}
        mentioned: list[str] = []
        while not self.accept("}"):
            if self.token.kind == "keyword" and self.token.text.lower() in defaults:
                kind = self.advance().text.lower()
                defaults[kind].update(self.attributes())
            elif not self.accept(";"):
                mentioned += self.statement(defaults, depth)
        return list(dict.fromkeys(mentioned))

    def statement(self, defaults: dict[str, dict[str, str]], depth: int) -> list[str]:
        line = self.token.line
        groups = [self.group(defaults, depth)]
        while self.token.kind == "arrow":
            arrow = "->" if self.directed else "--"
            if self.token.text != arrow:
                raise unexpected(self.token, f"'{arrow}'")
            self.advance()
            groups.append(self.group(defaults, depth))
        given = self.attributes()
        for name in groups[0] if len(groups) == 1 else ():
            self.found.vertex_attributes.set(self.found.index[name], given)
        for tails, heads in pairwise(groups):
            edges = len(self.found.lines) + len(tails) * len(heads)
            limits.check_implied_edges(edges, self.file_bytes, line)
            for tail, head in product(tails, heads):
                edge = self.found.add_edge(tail, head, line, two_way=not self.directed)
                self.found.edge_attributes.set(edge, defaults["edge"] | given)
        return [name for group in groups for name in group]

    def group(self, defaults: dict[str, dict[str, str]], depth: int) -> list[str]:
        """Read one side of an edge: a subgraph, or vertices separated by commas."""
        if self.accept("subgraph") and self.token.kind in _IDS:
            self.identifier()
            self.require("{")
        if self.is_at("{"):
            return self.block(defaults, depth + 1)
        names: list[str] = []
        while not names or self.accept(","):
            line, name = self.token.line, self.identifier()
            if self.accept("="):  # an attribute of the graph
                self.identifier()
                break
            while self.accept(":"):  # a port
                self.identifier()
            if name not in self.found.index:
                self.found.vertex_attributes.set(
                    self.found.add_vertex(name, line), defaults["node"]
                )
            names.append(name)
        return names

    def attributes(self) -> dict[str, str]:
        given = {}
        while self.accept("["):
            while not self.accept("]"):
                key = self.identifier()
                given[key] = self.identifier() if self.accept("=") else "true"
                _ = self.accept(",") or self.accept(";")
        return {key: value for key, value in given.items() if value != "\\N"}

    def identifier(self) -> str:
        if self.token.kind not in _IDS:
            raise unexpected(self.token, "a name")
        token = self.advance()
        if token.kind != "string":
            return token.text[1:-1] if token.kind == "html" else token.text
        pieces = [token.text[1:-1]]
        while self.accept("+"):
            if self.token.kind != "string":
                raise unexpected(self.token, "a quoted text")
            pieces.append(self.advance().text[1:-1])
        return "".join(pieces).replace("\\\n", "").replace('\\"', '"')

    def advance(self) -> Token:
        token, self.token = self.token, next(self.stream)
        return token

    def is_at(self, text: str) -> bool:
        return self.token.kind in ("mark", "keyword") and self.token.text.lower() == text

    def accept(self, text: str) -> bool:
        return self.is_at(text) and bool(self.advance())

    def require(self, text: str) -> None:
        if not self.is_at(text):
            raise unexpected(self.token, f"'{text}'")

    def expect(self, text: str) -> None:
        self.require(text)
        self.advance()
