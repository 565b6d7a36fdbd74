"""One reader for each file format, and the choice between them."""

from __future__ import annotations

import importlib
import re
from dataclasses import replace
from pathlib import Path, PurePath

from sirqs_gt.networks import limits
from sirqs_gt.networks.decode import decode
from sirqs_gt.networks.delimited.header import endpoint_names, has_names
from sirqs_gt.networks.formats import adjacency_list, metis, table, tgf
from sirqs_gt.networks.formats.netzschleuder import add_nodes
from sirqs_gt.networks.messages import ReadError
from sirqs_gt.networks.options import LINE_FORMATS, ReadOptions
from sirqs_gt.networks.raw import RawNetwork
from sirqs_gt.networks.unpack import BINARY_FORMATS, Unpacked, unpack
from sirqs_gt.networks.workbook import sheet_as_csv

# Each format has a module, of its own name unless listed, with read(data, options) -> RawNetwork.
_MODULES = {
    "mtx": "matrix_market",
    "mat": "matlab",
    "edgelist": "table",
    "matrix": "table",
    "adjlist": "adjacency_list",
    "json": "node_link",
}
_COMMENTS = rb"(?:\s|[#%][^\r\n]*[\r\n])*"
_DOT_COMMENTS = rb"(?:\s|(?:#|//)[^\r\n]*[\r\n]|/\*(?:[^*]|\*(?!/))*\*/)*"
_OPENINGS = {
    "mtx": rb"(?i)\s*%+\s*MatrixMarket",
    "json": rb'\s*(?:\{\s*"[^"]*"\s*:|\[\s*[\[{])',
    "adjlist": adjacency_list.NETWORKX_HEADER,
    "pajek": rb"(?i)" + _COMMENTS + rb"\*(?:vertices\s+\d|network\b)",
    "gml": _COMMENTS + rb'(?:[A-Za-z]\w*\s+(?:"[^"]*"|[\d.]+)\s' + _COMMENTS + rb")*graph\s*\[",
    "dot": rb"(?i)"
    + _DOT_COMMENTS
    + rb'(?:strict\s+)?(?:di)?graph\b\s*(?:(?:"[^"]*"|[^\s{",;]+)\s*)?'
    rb"\{(?!['}])",  # not the edge "graph theory {}" in one of NetworkX's lists
}
_SUFFIXES = {
    **{f".{name}": name for name in ("gt", "mat", "mtx", "gml", "graphml", "gexf", "dot")},
    **{f".{name}": name for name in ("adjlist", "tgf", "metis")},
    ".multiline_adjlist": "adjlist",
    ".gv": "dot",
    ".paj": "pajek",
}
_NOT_NETWORKS = {
    rb"(?i)\s*(?:<\?xml[^>]*>\s*)?<(?:!doctype html|html)": "a web page. Download the raw file",
    rb"version https://git-lfs": "a Git LFS pointer. Fetch the file with 'git lfs pull'",
    rb"(?i)\s*dl[\s,]+(?:n|nr|nm)\s*=": "UCINET's DL, which is not read. Export it as Pajek",
}
_HEAD_BYTES = 2**16


def read_file(path: Path, options: ReadOptions) -> RawNetwork:
    """Read a file in the format given, else in the one that its content or its name shows."""
    file = unpack(path)
    if file.vertices is not None:
        options = replace(options, format=options.format or "edgelist")
    raw = _read_workbook(file.data, options) if file.is_workbook else _read_format(file, options)
    if file.vertices is not None:
        add_nodes(raw, file.vertices, options)
    raw.facts["compression"] = file.compression
    return raw


def _read_workbook(data: bytes, options: ReadOptions) -> RawNetwork:
    allowed = ("columns", "header", "format" * (options.format in (None, "edgelist", "matrix")))
    options.refuse_parsing_options("a workbook", but=allowed)
    text, note = sheet_as_csv(
        data, lambda row: endpoint_names(row) or has_names(row, options.endpoints())
    )
    raw = table.read(text, replace(options, delimiter=","))
    raw.facts["delimiter"] = None
    raw.notes.insert(0, note)
    return raw


def _read_format(file: Unpacked, options: ReadOptions) -> RawNetwork:
    by_name = _SUFFIXES.get(PurePath(file.name).suffix.lower())
    by_magic = next(
        (name for name, start in BINARY_FORMATS.items() if file.data.startswith(start)), None
    )
    chosen = options.format or by_magic
    if chosen is None and by_name in BINARY_FORMATS and b"\0" in file.data[:200]:
        chosen = by_name
    text = None
    if chosen not in BINARY_FORMATS:
        text = decode(_spell_booleans(file.data), options.encoding)
        file.data = text.data
        if not file.data or file.data.isspace():
            raise ReadError("the file is empty.")
        by_name = None if by_name in BINARY_FORMATS else by_name
        chosen = (
            chosen
            or _by_content(file.data[:_HEAD_BYTES])
            or by_name
            or _kind_of_rows(file.data, options)
        )
    module = _MODULES.get(chosen, chosen)
    if module != "table":
        allowed: tuple[str, ...] = ("format", "encoding") if text else ("format",)
        allowed += ("delimiter",) * (chosen == "adjlist")
        options.refuse_parsing_options(f"a file in the {chosen} format", but=allowed)
    if chosen in LINE_FORMATS:
        limits.check_line_length(file.data)
    raw = importlib.import_module(f"{__name__}.{module}").read(file.data, options)
    raw.facts.setdefault("format", chosen)
    raw.facts["encoding"] = text and text.encoding
    if text and text.notice:
        raw.warn(text.notice)
    return raw


def _spell_booleans(data: bytes) -> bytes:
    """graph-tool 2 writes a boolean into GML and DOT as a raw byte: make it a digit."""
    if not data.startswith((b"graph [\n", b"graph G {\n", b"digraph G {\n")):
        return data
    raw_byte = rb'(?<=\w )[\0\1](?=\n)|(?<==")[\0\1](?=")'
    return re.sub(raw_byte, lambda found: b"%d" % found[0][0], data)


def _by_content(head: bytes) -> str | None:
    for opening, what in _NOT_NETWORKS.items():
        if re.match(opening, head):
            raise ReadError(f"it is {what}.")
    if head.lstrip().startswith(b"<"):
        root = re.search(rb"<(?:\w+:)?(graphml|gexf)[\s>]", head)
        if root or head.lstrip().startswith((b"<?xml", b"<!")):
            return root[1].decode() if root else "graphml"
    return next((name for name, opening in _OPENINGS.items() if re.match(opening, head)), None)


def _kind_of_rows(data: bytes, options: ReadOptions) -> str:
    """Tell a table from the formats that have no opening of their own, and would pass for one."""
    if options.columns or options.delimiter or options.header is not None:
        return "edgelist"
    kinds = {"adjlist": adjacency_list, "tgf": tgf, "metis": metis}
    return next((name for name, module in kinds.items() if module.recognise(data)), "edgelist")
