"""`api.pyi` spells out the shared options for editors. `python -m tests.test_stub` writes it.

Jedi, which completes code in Jupyter, does not look into `**options: Unpack[Options]`.
"""

import ast
import inspect
import textwrap
from functools import cache
from importlib import import_module
from pathlib import Path

import pytest

import sirqs_gt as sq
from sirqs_gt.common.reading_options import ReadingOptions
from sirqs_gt.drawing.network.appearance import Appearance

STUB = Path(sq.__file__).with_name("api.pyi")
HEADER = "# Written by `python -m tests.test_stub` from the declarations of the options.\n"

# A type checker must see the real class, or it would refuse the objects that the package makes.
CLASS = """\
if sys.platform != "editor":  # Type checkers read only this branch, and Jedi reads both.
    {name} = _{name}
else:
    class {name}(_{name}):
{method}"""


@cache
def tree_of(module):
    return ast.parse(inspect.getsource(import_module(module)))


def named(name, parent):
    return next(each for each in parent.body if getattr(each, "name", None) == name)


def types_declared_beside(declaration):
    """Return the annotation of each field of the classes in a declaration's module."""
    found = {}
    for each in ast.walk(tree_of(declaration.__module__)):
        if isinstance(each, ast.AnnAssign):
            kind = each.annotation
            if ast.unparse(kind).startswith("Annotated["):
                kind = kind.slice.elts[0]
            found[each.target.id] = kind
    return found


def spelled_out(name):
    """Return the function behind a public name, if its signature shows its `**options`."""
    value = getattr(sq, name)
    function = value.__init__ if inspect.isclass(value) else value
    return function if inspect.isfunction(function) and hasattr(function, "__signature__") else None


def written(annotation, module, imports):
    """Return an annotation as text, and note where its names come from."""
    if isinstance(annotation, ast.Constant) and isinstance(annotation.value, str):
        annotation = ast.parse(annotation.value, mode="eval").body
    origins = {
        alias.name: node.module
        for node in ast.walk(tree_of(module))
        if isinstance(node, ast.ImportFrom)
        for alias in node.names
    }
    for name in (each.id for each in ast.walk(annotation) if isinstance(each, ast.Name)):
        if name not in sq.__all__ and (name in origins or name in vars(import_module(module))):
            imports.setdefault(name, origins.get(name, module))
    return ast.unparse(annotation)


def definition(name, imports):
    function, value = spelled_out(name), getattr(sq, name)
    module, node = value.__module__, named(name, tree_of(value.__module__))
    if inspect.isclass(value):
        node = named("__init__", node)
    own = {each.arg: each.annotation for each in (*node.args.args, *node.args.kwonlyargs)}
    parameters = function.__signature__.parameters
    declaration = next(
        each
        for each in (sq.Options, Appearance, ReadingOptions)
        if parameters.keys() - own.keys() <= each.__annotations__.keys()
    )
    shared, lines = types_declared_beside(declaration), []
    for key, each in parameters.items():
        if each.kind is each.KEYWORD_ONLY and "*" not in lines:
            lines.append("*")
        kind, home = (own[key], module) if key in own else (shared[key], declaration.__module__)
        default = "" if each.default is each.empty else f" = {each.default!r}"
        lines.append(key if kind is None else f"{key}: {written(kind, home, imports)}{default}")
    arguments = "".join(f"    {line},\n" for line in lines)
    text = f"def {node.name}(\n{arguments}) -> {written(node.returns, module, imports)}: ..."
    if inspect.isclass(value):
        return CLASS.format(name=name, method=textwrap.indent(text, " " * 8))
    return text


def stub():
    public, imports, definitions = [], {}, []
    for node in tree_of("sirqs_gt.api").body:
        for name in (each.name for each in node.names) if isinstance(node, ast.ImportFrom) else ():
            if not spelled_out(name):
                public.append(f"from {node.module} import {name} as {name}")
                continue
            definitions.append(definition(name, imports))
            if inspect.isclass(getattr(sq, name)):
                public.append(f"from {node.module} import {name} as _{name}")
    needed = [f"from {module} import {name}" for name, module in imports.items()]
    names = "".join(f"    {name!r},\n" for name in sq.__all__)
    parts = ["\n".join(sorted(needed + public)), f"__all__ = [\n{names}]", *definitions]
    return HEADER + "\nimport sys\n" + "\n\n".join(parts) + "\n"


def test_the_stub_is_current():
    assert STUB.read_text() == stub(), "Run `python -m tests.test_stub`."


@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        ("sq.simulate(g, spre", "spreaders="),
        ("sq.draw(g, col", "color="),
        ("sq.SIRQSState(g, evas", "evasion="),
        ("sq.load_network('a.csv', dir", "directed="),
    ],
)
def test_jedi_completes_options(typed, offered, tmp_path, monkeypatch):
    import jedi

    monkeypatch.setattr(jedi.settings, "cache_directory", str(tmp_path))
    script = jedi.Script(
        f"import sirqs_gt as sq\n{typed}",
        project=jedi.Project(STUB.parent.parent),
        environment=jedi.InterpreterEnvironment(),
    )
    assert offered in [each.name for each in script.complete()]


if __name__ == "__main__":
    STUB.write_text(stub())
