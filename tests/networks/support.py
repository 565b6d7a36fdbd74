"""Small sources, and a graph as plain values that tests can compare."""

import io
import zipfile
from pathlib import Path

import numpy as np

EXAMPLES = Path(__file__).parents[2] / "datasets"
PATH = np.array([[0, 0.5, 0, 0], [0.5, 0, 1, 0], [0, 1, 0, 0], [0, 0, 0, 0]])
BANNER = "%%MatrixMarket matrix coordinate pattern general\n"
TEXT = "source,target\r\nChloé,Björn\r\n"
CALLS = "when,source,target,how,w\n1,a,b,call,0.2\n1,b,a,call,0.6\n2,a,b,text,0.4\n2,c,c,text,9\n"
FRIENDS = "a,b\nb,c\nx,y\n"


def labels(g):
    return list(g.vp["name"])


def edges(g, *properties):
    """Return sorted tuples of two labels and these edge properties."""
    name = g.vp["name"]
    found = []
    for edge in g.edges():
        ends = [name[edge.source()], name[edge.target()]]
        ends = ends if g.is_directed() else sorted(ends)
        found.append((*ends, *(g.ep[key][edge] for key in properties)))
    return sorted(found)


def pairs(text):
    """Return 'a-b b-c' as `edges` would."""
    return sorted(tuple(pair.split("-")) for pair in text.split())


def by_label(g, key):
    return dict(zip(labels(g), g.vp[key], strict=True))


def saved(save, *arguments, **options):
    out = io.BytesIO()
    save(out, *arguments, **options)
    return out.getvalue()


def zipped(members):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return out.getvalue()
