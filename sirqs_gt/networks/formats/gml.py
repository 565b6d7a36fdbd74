"""GML. graph-tool's loader gives no line numbers, and turns every number into a double."""

from __future__ import annotations

import re
from collections.abc import Iterator
from html.entities import name2codepoint
from typing import Any

from sirqs_gt.networks import limits
from sirqs_gt.networks.collector import Collector
from sirqs_gt.networks.formats.tokens import Token, tokens, unexpected
from sirqs_gt.networks.labels import label_vertices
from sirqs_gt.networks.messages import ReadError
from sirqs_gt.networks.options import ReadOptions
from sirqs_gt.networks.raw import RawNetwork
from sirqs_gt.networks.values import INTEGER, is_number

# GML has no \" but graph-tool writes it. It closes a string only at the end of a line or list.
_TOKEN = re.compile(
    r'(?P<skip>\s+|#.*)|(?P<open>\[)|(?P<close>\])|(?P<word>[^\s\[\]"]+)'
    r'|(?P<string>"[^"]*(?:(?<=\\)"(?![ \t]*[\n\]])[^"]*)*")'
)
_ENTITY = re.compile(r"&(?:#([0-9]{1,7})|#[xX]([0-9a-fA-F]{1,6})|(\w+));")
_SPECIAL_NUMBERS = ("nan", "inf", "+inf", "-inf")


def read(data: bytes, options: ReadOptions) -> RawNetwork:
    """Read the graph. Edges may repeat, whether or not it declares a multigraph."""
    stream = tokens(data, _TOKEN)
    raw = None
    while (key := next(stream)).kind != "end":
        if key.kind != "word":
            raise unexpected(key, "a key")
        value = next(stream)
        if key.text.lower() != "graph" or value.kind != "open":
            _value(value, stream, depth=1)
        elif raw is None:
            raw = _graph(stream)
        else:
            raise ReadError("a second graph starts here. Save each in its own file.", key.line)
    if raw is None:
        raise ReadError("there is no 'graph [' in it, so it is not GML. Check the format.")
    label_vertices(raw, ("label", "name"))
    return raw


def _graph(stream: Iterator[Token]) -> RawNetwork:
    found = Collector()
    directed = False
    for key, value in _entries(stream, depth=1):
        kind = key.text.lower()
        if kind == "directed":
            directed = str(value).lower() in ("1", "true")
        elif kind == "node" and isinstance(value, dict):
            vertex = found.add_vertex(_id(value.pop("id", None)), key.line)
            found.vertex_attributes.set(vertex, _flat(value))
        elif kind == "edge" and isinstance(value, dict):
            ends = _id(value.pop("source", None)), _id(value.pop("target", None))
            value.pop("id", None)
            found.edge_attributes.set(found.add_edge(*ends, key.line, two_way=False), _flat(value))
        elif kind in ("node", "edge"):
            raise ReadError(f"'[' should follow '{key.text}'.", key.line)
    raw = found.network(directed=directed)
    raw.directed, raw.two_way = directed, None
    return raw


def _entries(stream: Iterator[Token], depth: int) -> Iterator[tuple[Token, Any]]:
    """Yield the keys and values of a list, up to its closing bracket."""
    while (key := next(stream)).kind != "close":
        if key.kind != "word" or is_number(key.text):
            raise unexpected(key, "a key or ']'")
        yield key, _value(next(stream), stream, depth)


def _value(token: Token, stream: Iterator[Token], depth: int) -> Any:
    text = token.text
    if token.kind == "open":
        limits.check_nesting(depth, token.line)
        values: dict[str, Any] = {}
        for key, value in _entries(stream, depth + 1):
            if key.text in values and key.text in ("id", "source", "target"):
                raise ReadError(f"'{key.text}' is given twice in one list.", key.line)
            # A repeated key is how NetworkX writes a list.
            earlier = values.get(key.text)
            if isinstance(earlier, list):
                earlier.append(value)
            else:
                values[key.text] = value if earlier is None else [earlier, value]
        return values
    if token.kind == "string":
        return _ENTITY.sub(_character, text[1:-1].replace('\\"', '"'))
    if token.kind != "word":
        raise unexpected(token, "a value")
    if INTEGER.fullmatch(text):
        return int(text)
    is_fraction = is_number(text) and not text.isdigit()  # 007 and 20-digit ids stay text
    return (
        float(text.replace(",", ".")) if is_fraction or text.lower() in _SPECIAL_NUMBERS else text
    )


def _character(found: re.Match[str]) -> str:
    decimal, hexadecimal, name = found.groups()
    code = (
        name2codepoint.get(name, 0) if name else int(decimal or hexadecimal, 10 if decimal else 16)
    )
    return chr(code) if 0 < code < 0xD800 or 0xE000 <= code <= 0x10FFFF else found[0]


def _id(value: Any) -> str | None:
    return None if value is None or isinstance(value, dict | list) else str(value)


def _flat(values: dict[str, Any], prefix: str = "") -> dict[str, Any]:
    """Return nested lists as 'graphics.x' and so on."""
    flat = {}
    for key, value in values.items():
        flat.update(
            _flat(value, f"{prefix}{key}.") if isinstance(value, dict) else {prefix + key: value}
        )
    return flat
