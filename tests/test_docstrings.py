"""Every public name has a numpydoc docstring. pytest runs the examples in them."""

import inspect
import re
import typing

import pytest

import sirqs_gt as sq
from sirqs_gt.results.kinds import KINDS

PUBLIC = {name: getattr(sq, name) for name in sq.__all__ if callable(getattr(sq, name))}
FUNCTIONS = {name: each for name, each in PUBLIC.items() if inspect.isfunction(each)} | {
    f"{name}.{member}": method
    for name, each in PUBLIC.items()
    for member, method in inspect.getmembers(each, inspect.isfunction)
    if not member.startswith("_")
}
MADE_BY_USERS = ("Model", "Parameters", "SIRQSState", "SetRates", "SetState", "Transition")


def sections_of(name):
    text = inspect.getdoc(PUBLIC.get(name) or FUNCTIONS[name])
    _, *parts = re.split(r"^(\w+)\n-{3,}\n", text, flags=re.M)
    return dict(zip(parts[::2], parts[1::2], strict=True))


def test_every_public_name_has_an_example():
    assert [name for name in PUBLIC if ">>>" not in sections_of(name).get("Examples", "")] == []


@pytest.mark.parametrize("name", [*FUNCTIONS, *MADE_BY_USERS])
def test_a_docstring_says_what_is_taken_and_returned(name):
    signature, sections = inspect.signature(PUBLIC.get(name) or FUNCTIONS[name]), sections_of(name)
    entries = re.findall(r"^[*\w, ]+?(?= :|$)", sections.get("Parameters", ""), re.M)
    described = re.findall(r"\w+", " ".join(each for each in entries if each[0] != " "))
    assert sorted(described) == sorted(signature.parameters.keys() - {"self"})
    if name in FUNCTIONS and signature.return_annotation != "None":
        assert "Returns" in sections


@pytest.mark.parametrize("kind", KINDS, ids=lambda kind: kind.result.__name__)
def test_the_return_types_name_every_kind_of_result(kind):
    assert issubclass(kind.result, typing.get_type_hints(sq.load_result)["return"])
    if kind.repeat:
        assert issubclass(kind.result, typing.get_type_hints(sq.repeat)["return"])
