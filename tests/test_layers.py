"""Imports point one way."""

import ast
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parent.parent / "sirqs_gt"
BASE = {"common", "errors", "version"}
CHAIN = ["model", "analysis", "drawing", "paper", "results", "api", "doctor", "cli"]
MAY_IMPORT = {
    **dict.fromkeys(BASE, BASE),
    **{layer: {*BASE, *CHAIN[: place + 1], "networks"} for place, layer in enumerate(CHAIN)},
    "model": {*BASE, "model"},
    "networks": {*BASE, "networks"},
    "__init__": {"version", "api"},
    "__main__": {"cli"},
}


def imported_layers(path):
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import | ast.ImportFrom):
            assert not getattr(node, "level", 0), f"{path} has a relative import"
            for name in (
                [node.module]
                if isinstance(node, ast.ImportFrom)
                else [each.name for each in node.names]
            ):
                package, layer, *_ = [*name.split("."), "api"]
                if package == "sirqs_gt":
                    yield layer


@pytest.mark.parametrize(
    "part", sorted({path.relative_to(PACKAGE).parts[0] for path in PACKAGE.rglob("*.py")})
)
def test_imports_point_one_way(part):
    files = [PACKAGE / part] if part.endswith(".py") else (PACKAGE / part).rglob("*.py")
    allowed = MAY_IMPORT[part.removesuffix(".py")]
    assert [
        (path.name, layer)
        for path in files
        for layer in imported_layers(path)
        if layer not in allowed
    ] == []
