"""Pajek's .net files, and project files that hold one network."""

from __future__ import annotations

import re
from collections.abc import Iterator

import numpy as np

from sirqs_gt.networks import limits, values
from sirqs_gt.networks.collector import Collector
from sirqs_gt.networks.labels import label_vertices
from sirqs_gt.networks.messages import ReadError, quoted
from sirqs_gt.networks.options import ReadOptions
from sirqs_gt.networks.raw import RawNetwork, edge_array

_WORD = re.compile(r'"((?:\\"(?![ \t]+[-\d]|$)|[^"])*)"|([^ \t"][^ \t]*)|(")')
_RELATION = re.compile(r':\s*(\d+)(?:\s+"([^"]*)")?')
_EDGE_SECTIONS = ("edges", "arcs", "edgeslist", "arcslist", "matrix")
_OTHER_SECTIONS = ("partition", "vector", "permutation", "cluster", "hierarchy")


def read(data: bytes, options: ReadOptions) -> RawNetwork:
    """Read the network. An edge's value is its `weight`, and its relation its `relation`."""
    reader = _Reader(len(data))
    for line, text in _lines(data):
        if text.startswith("*"):
            reader.start_section(text, line)
        else:
            reader.add(text, line)
    return reader.network(options)


def _lines(data: bytes) -> Iterator[tuple[int, str]]:
    for line, raw in enumerate(data.splitlines(), start=1):
        text = raw.decode().strip(" \t\xa0")
        if text and not text.startswith(("%", "#")):
            yield line, text


def _words(text: str, line: int) -> list[str]:
    found = _WORD.findall(text)
    if any(stray for _, _, stray in found):
        raise ReadError("a quote opens here and never closes. The file may be cut short.", line)
    return [bare or inside.replace('\\"', '"') for inside, bare, _ in found]


class _Reader:
    def __init__(self, file_bytes: int) -> None:
        self.file_bytes = file_bytes
        self.found = Collector()
        self.size: int | None = None
        self.first_mode = 0  # in a two-mode network, the number of vertices of the first kind
        self.section, self.relation = "", ""
        self.has_edge_section = False
        self.cells = 0  # of the matrix being read
        self.line = 1
        self.listed: set[int] = set()
        self.skipped: list[str] = []

    def start_section(self, text: str, line: int) -> None:
        self._end_matrix()
        self.line = line
        keyword = re.match(r"\*\s*([A-Za-z]*)", text)
        assert keyword is not None
        name, rest = keyword[1].lower(), text[keyword.end() :]
        if name == "vertices" and self.section in _OTHER_SECTIONS:
            return
        if name == "vertices":
            self._declare(rest.split(), line)
        elif name in _EDGE_SECTIONS and self.size is not None:
            relation = _RELATION.search(rest)
            self.relation = (relation[2] or relation[1]) if relation else ""
            self.has_edge_section, self.cells = True, 0
        elif name in _OTHER_SECTIONS:
            self.skipped.append(text)
        elif name in _EDGE_SECTIONS:
            raise ReadError("edges come before the line '*Vertices N'. Put that line first.", line)
        elif name != "network":
            raise ReadError(f"{quoted(text)} is not a section of a Pajek file.", line)
        self.section = name

    def add(self, text: str, line: int) -> None:
        self.line = line
        if self.section in _OTHER_SECTIONS:
            return
        words = _words(text, line)
        if self.section == "vertices":
            self._vertex(words)
        elif self.section == "matrix":
            self._matrix_cells(words)
        elif self.section in ("edgeslist", "arcslist"):
            tail, *heads = (self._index(word.removeprefix("-")) for word in words)
            for head in heads:
                self._edge(tail, head, None)
        elif self.section not in ("edges", "arcs"):
            raise ReadError("this stands outside any section. '*Vertices N' must come first.", line)
        elif relation := re.match(r"(\d+):\s*(.*)", text):
            self._pair(_words(relation[2], line), relation[1])
        else:
            self._pair(words, "")

    def network(self, options: ReadOptions) -> RawNetwork:
        self._end_matrix()
        if self.size is None:
            raise ReadError("there is no line '*Vertices N', so it is not Pajek. Check the format.")
        if not self.has_edge_section:
            raise ReadError(
                "the file ends before any *Edges or *Arcs, so it seems cut short. If the network "
                "has no edges, add the line '*Edges'.",
                self.line,
            )
        found = self.found
        if "weight" in found.edge_attributes.values or options.weights:
            found.edge_attributes.defaults["weight"] = 1.0
        raw = RawNetwork(
            np.arange(1, self.size + 1),
            edge_array(found.ends),
            vertex_columns=found.vertex_attributes.columns(self.size),
            edge_columns=found.edge_attributes.columns(len(found.lines)),
            place=found.lines.__getitem__,
        )
        raw.set_direction(found.two_way, default=None)
        if self.first_mode:
            raw.vertex_columns["mode"] = 1 + (raw.labels > self.first_mode)
        label_vertices(raw, ("label",), however_few=True)
        raw.notes += [f"{section} skipped" for section in self.skipped]
        return raw

    def _declare(self, words: list[str], line: int) -> None:
        if self.size is not None:
            raise ReadError("a second network starts here. Save each in its own file.", line)
        counts = [int(word) for word in words[:2] if re.fullmatch(r"[0-9]{1,30}", word)]
        if not counts or max(counts) > counts[0]:
            raise ReadError("the number of vertices should follow '*Vertices'.", line)
        limits.check_declared_vertices(counts[0], self.file_bytes, line)
        self.size, self.first_mode = counts[0], sum(counts[1:])

    def _index(self, word: str) -> int:
        if not (
            word.isascii()
            and word.isdigit()
            and len(word) < 19
            and 1 <= int(word) <= (self.size or 0)
        ):
            raise ReadError(
                f"{quoted(word)} is not a vertex number from 1 to {self.size:,}, as '*Vertices' "
                "demands.",
                self.line,
            )
        return int(word) - 1

    def _vertex(self, words: list[str]) -> None:
        vertex = self._index(words[0])
        if vertex in self.listed:
            raise ReadError(f"vertex {words[0]} is listed twice.", self.line)
        self.listed.add(vertex)
        given: dict[str, object] = {"label": words[1]} if words[1:] else {}
        if len(words) > 3 and all(map(values.is_number, words[2:4])):
            given["pos"] = [values.to_number(word) for word in words[2:4]]
        elif words[2:] and not values.is_number(words[2]) and not _is_drawing_word(words[2]):
            raise ReadError(
                f"{quoted(words[2])} follows the label. Put a label with blanks in double quotes.",
                self.line,
            )
        self.found.vertex_attributes.set(vertex, given)

    def _pair(self, words: list[str], relation: str) -> None:
        if len(words) < 2:
            raise ReadError(
                "an edge needs two vertex numbers. The file may be cut short.", self.line
            )
        weight = words[2] if words[2:] and not _is_drawing_word(words[2]) else None
        self._edge(self._index(words[0]), self._index(words[1]), weight, relation)

    def _edge(self, tail: int, head: int, weight: str | None, relation: str = "") -> None:
        two_way = self.section.startswith("edges") or (
            self.section == "matrix" and self.first_mode > 0
        )
        edge = self.found.add_edge(tail, head, self.line, two_way=two_way)
        given = {"weight": weight, "relation": relation or self.relation}
        self.found.edge_attributes.set(edge, {name: v for name, v in given.items() if v})

    def _matrix_shape(self) -> tuple[int, int]:
        size = self.size or 0
        return self.first_mode or size, size - self.first_mode

    def _matrix_cells(self, words: list[str]) -> None:
        rows, columns = self._matrix_shape()
        if self.cells + len(words) > rows * columns:
            raise ReadError(f"the matrix has more than {rows:,} by {columns:,} entries.", self.line)
        for cell, word in enumerate(words, start=self.cells):
            if not values.is_number(word):
                raise ReadError(f"the matrix entry {quoted(word)} is not a number.", self.line)
            if values.to_number(word):
                self._edge(cell // columns, self.first_mode + cell % columns, word)
        self.cells += len(words)

    def _end_matrix(self) -> None:
        rows, columns = self._matrix_shape()
        if self.section == "matrix" and self.cells < rows * columns:
            raise ReadError("the matrix ends before its last entry, so it is cut short.", self.line)


def _is_drawing_word(word: str) -> bool:
    """Tell a shape, a drawing parameter or a span of time from a label's second word."""
    known = r"ellipse|box|diamond|triangle|cross|empty|house|man|woman|circle|square|[xy]_fact"
    return (
        re.fullmatch(rf"(?i){known}|[a-z_]{{1,2}}\d?|s_size|fos|font|phi|lphi|\[.*", word)
        is not None
    )
