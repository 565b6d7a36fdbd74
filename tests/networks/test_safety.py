"""Opening a file runs no code, reads no other file, and takes bounded memory and time."""

import gzip
import io
import struct
import subprocess
import sys
import zlib

import pytest
import zstandard

from sirqs_gt.common.compat import graph_tool
from sirqs_gt.errors import NetworkError, SIRQSWarning
from tests.networks.support import labels, zipped

GT = b"\xe2\x9b\xbe gt\x01\x00" + bytes(9)
MAT = b"MATLAB 5.0".ljust(124) + b"\0\1IM"
CAPPED = """
import resource, sys
import psutil
import openpyxl
from sirqs_gt.errors import NetworkError
from sirqs_gt.networks import load_network

process = psutil.Process()
resource.setrlimit(resource.RLIMIT_AS, (process.memory_info().vms + 2**29,) * 2)
resource.setrlimit(resource.RLIMIT_CPU, (int(sum(process.cpu_times()[:2])) + 30,) * 2)
for path in sys.argv[1:]:
    try:
        print("loaded", load_network(path))
    except NetworkError as error:
        print(error)
"""


class Tripwire:
    """Creates a file when it is unpickled."""

    def __init__(self, path):
        self.path = str(path)

    def __reduce__(self):
        return open, (self.path, "w")


@pytest.mark.parametrize("fmt", ["gt", "graphml"])
def test_pickled_properties_are_left_out(fmt, load, tmp_path):
    g = graph_tool.Graph()
    g.add_edge(0, 1)
    for kind in "gve":
        held = g.new_property(kind, "object")
        held[{"g": g, "v": g.vertex(0), "e": g.edge(0, 1)}[kind]] = Tripwire(tmp_path / "ran")
        g.properties[kind, f"{kind}_object"] = held
    g.vp["name"] = g.new_vp("string", vals=["a", "b"])
    out = io.BytesIO()
    g.save(out, fmt=fmt)
    with pytest.warns(SIRQSWarning, match="Pickled.*'v_object'"):
        back = load(gzip.compress(out.getvalue()))
    assert not (tmp_path / "ran").exists()
    assert (labels(back), back.num_edges()) == (["a", "b"], 1)
    assert not [name for _, name in back.properties if name.endswith("_object")]


@pytest.mark.parametrize("root", ["graphml", "gexf"])
def test_entities_read_no_other_file(root, load, write):
    other = write("private", "other.txt")
    text = f'<!DOCTYPE {root} [<!ENTITY x SYSTEM "{other.as_uri()}">]><{root}>&x;</{root}>'
    with pytest.raises(NetworkError, match="entity 'x'"):
        load(text)


def test_a_document_type_is_not_fetched(load, write):
    broken = write("<<<", "broken.dtd")
    text = f'<!DOCTYPE graphml SYSTEM "{broken.as_uri()}">'
    text += '<graphml><graph><node id="a"/></graph></graphml>'
    assert labels(load(text)) == ["a"]


def test_messages_cannot_steer_the_terminal(load):
    with pytest.raises(NetworkError) as refusal:
        load("source,target,w\na,b,\x1b[2J\n", name="\x1b]0;x", weights="w")
    assert "\x1b" not in str(refusal.value)


def oversized():
    """Yield files that ask for too much, each with the words of its refusal."""
    yield "%%MatrixMarket matrix coordinate pattern general\n2000000000 2000000000 0\n", "limit"
    yield "%%MatrixMarket matrix coordinate pattern general\n9 9 99999999999\n1 2\n", "cut short"
    yield "%%MatrixMarket matrix array real general\n1000000 1000000\n1\n", "cut short"
    yield "*Vertices 999999999999\n*Edges\n", "limit"
    yield "% sym unweighted\n% 1 900000000 900000000\n1 2\n", "limit"
    yield GT + struct.pack("<Q", 2**40), "cut short"
    yield GT + struct.pack("<QQ", 1, 2**33), "cut short"
    yield gzip.compress(b"1 2\n" * 2**20) * 1000, "limit"
    yield gzip.compress(gzip.compress(gzip.compress(gzip.compress(b"1 2\n")))), "nested"
    yield zstandard.compress(bytes(2**24)) * 1000, "limit"
    yield zipped({"xl/workbook.xml": bytes(2**27 + 1)}), "limit"
    yield zipped({"xl/workbook.xml": '<!DOCTYPE a [<!ENTITY b "c">]>'.encode("utf-16")}), "entity"
    yield (
        zstandard.compress(b'{"nodes": [], "links": [' + b"{}," * 10**7),
        "cells, lines or elements",
    )
    yield zipped({"xl/workbook.xml": "<row>" + "<c/>" * 10**7}), "cells, lines or elements"
    yield gzip.compress(b"<graphml>" + b"<a/>" * 10**7), "cells, lines or elements"
    yield gzip.compress(b"a,b\n" + b"\n" * 10**7), "cells, lines or elements"
    yield '{"nodes": [], "links": [' + "{}," * 10**7, "GB of memory"
    yield '{"nodes": ' + "[" * 10**5, "nesting"
    zeros = zlib.compress(bytes(2**27 + 1))
    yield MAT + struct.pack("<II", 15, len(zeros)) + zeros, "limit"
    yield "a" * 2**25, "line 1: the line is longer"
    yield "a,b," * 10**5 + "c\n", "wider"
    yield 'source,target\n"' + "a,b\n" * 10**6, "never closes"
    yield "graph [ " + "a [ " * 10**5, "nesting"
    yield "graph " + "{" * 10**5, "nesting"
    yield "<graphml>" + "<a>" * 10**5, "nesting"
    group = "{" + " ".join(map(str, range(10**4))) + "}"
    yield f"graph {{ {group} -- {group} }}", "limit"
    yield "graph [" + "".join(f"node [ id {n} a{n} 1 ]" for n in range(20_000)) + "]", "limit"
    laughs = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(12))
    yield f'<!DOCTYPE gexf [<!ENTITY e0 "ha">{laughs}]><gexf>&e12;</gexf>', "entity"


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces a cap on memory")
def test_limits_hold_under_a_cap_on_memory_and_time(write):
    cases = [(write(content, str(n)), words) for n, (content, words) in enumerate(oversized())]
    command = [sys.executable, "-c", CAPPED, *(str(path) for path, _ in cases)]
    answers = subprocess.run(
        command, capture_output=True, text=True, check=True
    ).stdout.splitlines()
    for (_, words), answer in zip(cases, answers, strict=True):
        assert words in answer.replace(str(cases[0][0].parent), "")
