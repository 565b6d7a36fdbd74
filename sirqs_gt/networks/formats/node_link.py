"""Node-link JSON, as NetworkX and D3 write it: a list of nodes, and one of links or edges."""

from __future__ import annotations

import json
import re
from typing import Any

import numpy as np

from sirqs_gt.networks import limits
from sirqs_gt.networks.collector import Collector
from sirqs_gt.networks.delimited.header import endpoint_names
from sirqs_gt.networks.labels import label_vertices
from sirqs_gt.networks.messages import ReadError, quoted
from sirqs_gt.networks.options import ReadOptions
from sirqs_gt.networks.raw import RawNetwork
from sirqs_gt.networks.values import as_text

_USUAL_KEYS = ("id", "key", "name", "label")
_ID_KEYS = ("id", "key", "node_id", "nodeid", "node", "vertex")


def read(data: bytes, options: ReadOptions) -> RawNetwork:
    """Read the graph. A link names its ends by id or, in older files, by position."""
    document = _parsed(data)
    whole = document if isinstance(document, dict) else {}
    lists = [whole[key] for key in ("links", "edges") if key in whole]
    if len(lists) != 1 or not all(isinstance(part, list) for part in (whole.get("nodes"), *lists)):
        raise ReadError(
            "of JSON, only the node-link form is read: a list 'nodes', and a list 'links' or "
            "'edges'. Save it so, or as GraphML or CSV."
        )
    nodes = [node if isinstance(node, dict) else {"id": node} for node in whole["nodes"]]
    links = [_link(link) for link in lists[0]]
    key = _id_key(nodes, [end for link in links for end in link[:2]])
    links = [(_end(tail, key), _end(head, key), given) for tail, head, given in links]
    ids = [node.get(key) for node in nodes]
    by_position = _by_position([end for link in links for end in link[:2]], ids, key, whole)
    found = Collector()
    for at, node in enumerate(nodes):
        name = str(at) if by_position or not key else _id(node.pop(key, None))
        found.vertex_attributes.set(found.add_vertex(name, f"node {at + 1}"), node)
    directed = whole.get("directed") if isinstance(whole.get("directed"), bool) else None
    for at, (tail, head, given) in enumerate(links, start=1):
        ends = _id(tail) or None, _id(head) or None
        found.edge_attributes.set(found.add_edge(*ends, f"link {at}", two_way=False), given)
    raw = found.network(directed=directed)
    raw.directed, raw.two_way = directed, None
    if by_position and key:
        raw.notes.append("the links' ends read as positions in the list of nodes")
        raw.labels = np.arange(len(nodes))
        raw.vertex_columns[key][:] = list(map(_id, ids))
        label_vertices(raw, (key,), however_few=True)
    elif all(label.isdigit() for label in raw.labels):  # any other id is the vertex's own name
        label_vertices(raw)
    return raw


def _id_key(nodes: list[dict[str, Any]], ends: list[Any]) -> str:
    """Return the nodes' usual key, unless only one such as 'Id' holds what the links name."""
    keys = dict.fromkeys(key for node in nodes for key in node)
    usual = next((key for key in _USUAL_KEYS if key in keys), "")
    if usual in _ID_KEYS:
        return usual
    for key in (usual, *(key for key in keys if key.lower() in (*_ID_KEYS, *_USUAL_KEYS))):
        if key and {_id(_end(end, key)) for end in ends} <= {_id(node.get(key)) for node in nodes}:
            return key
    return usual


def _by_position(ends: list[Any], ids: list[Any], key: str, document: dict[str, Any]) -> bool:
    """D3 goes by position unless there are ids, and NetworkX 1 did so even then."""
    if not ends or not all(type(end) is int for end in ends):
        return False
    if key.lower() in _ID_KEYS:
        numbers = [each for each in ids if _id(each).lstrip("-").isdigit()]
        # Later versions write a link's ends just as they write the ids, and 'graph' as an object.
        is_first_networkx = isinstance(document.get("graph"), list) or not set(ends) <= {
            each for each in ids if isinstance(each, int | float)
        }
        return not numbers or (
            "multigraph" in document
            and is_first_networkx
            and 0 <= min(ends) <= max(ends) < len(ids)
        )
    if not all(type(each) is int for each in ids) or not set(ends) <= set(ids):
        return True
    # Only NetworkX writes 'multigraph', and it may keep its ids under any key.
    if "multigraph" in document or max(ends) >= len(ids) or ids == list(range(len(ids))):
        return False
    raise ReadError(
        f"the links may give the nodes' positions or their {quoted(key)}. If they give that, "
        "rename it to 'id'; if not, write it as text."
    )


def _parsed(data: bytes) -> Any:
    limits.check_memory(300 * (data.count(b"{") + data.count(b"[")), "reading so much JSON")
    outside = re.sub(rb"(?s)\\.", b"", data).split(b'"')[::2]
    marks = np.frombuffer(b"".join(outside), dtype=np.uint8)
    steps = np.isin(marks, list(b"[{")).astype(np.int8) - np.isin(marks, list(b"]}"))
    limits.check_nesting(int(np.cumsum(steps[steps != 0]).max(initial=0)))
    try:
        document = json.loads(data)
        if re.search(rb"\\u[dD][89a-fA-F]", data):  # half of a surrogate pair is no text
            json.dumps(document, ensure_ascii=False).encode()
    except json.JSONDecodeError as error:
        cause = f"the JSON is malformed or cut short, at column {error.colno}: {error.msg}."
        raise ReadError(cause, error.lineno) from None
    except ValueError:
        raise ReadError(
            "the JSON holds half a character, or an endless number. Write it again."
        ) from None
    return document


def _link(link: Any) -> tuple[Any, Any, dict[str, Any]]:
    """Return a link's ends, None for one that it lacks, and its other values."""
    if isinstance(link, list):
        link = dict(zip(("source", "target", "weight"), link, strict=False))
    given = link if isinstance(link, dict) else {}
    names, keys = list(given), ["source", "target"]
    if not all(name in given for name in keys) and (pair := endpoint_names(names)):
        keys = [names[at] for at in pair]
    return given.pop(keys[0], None), given.pop(keys[1], None), given


def _end(end: Any, key: str) -> Any:
    if isinstance(end, dict):  # once D3 has laid a graph out, links hold the nodes themselves
        return end.get(key if key.lower() in _ID_KEYS else "index", end.get(key))
    return end


def _id(value: Any) -> str:
    return as_text(tuple(value) if isinstance(value, list) else value)
