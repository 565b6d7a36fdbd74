"""Keyword arguments that several functions share, declared once in a TypedDict."""

from __future__ import annotations

import inspect
import re
import textwrap
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, TypeVar

Target = TypeVar("Target", bound=Callable[..., Any])


class Option(NamedTuple):
    """All that there is to know of a keyword.

    `form` is how the command takes it, or None if it has no flag of its own. `meaning` is its text
    in the help and in docstrings. `check` normalises its value, if that needs no graph.
    """

    topic: str
    default: Any
    form: str | None
    meaning: str
    check: Callable[[str, Any], Any] | None = None


def declared_in(keywords: type) -> dict[str, Option]:
    """Return the `Option` with which each key of a TypedDict is annotated."""
    return {name: kind.__metadata__[0] for name, kind in keywords.__annotations__.items()}


def spelling_out(options: Mapping[str, Option]) -> Callable[[Target], Target]:
    """Return a decorator that shows a function's or class's `**options` by name.

    They appear in its signature, and in its docstring in place of the entry "**options".
    """

    def decorate(target: Target) -> Target:
        function: Any = vars(target)["__init__"] if isinstance(target, type) else target
        signature = inspect.signature(function)
        *own, _ = signature.parameters.values()
        added = {name: each for name, each in options.items() if name not in signature.parameters}
        keywords = [
            inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=each.default)
            for name, each in added.items()
        ]
        function.__signature__ = signature.replace(parameters=[*own, *keywords])
        meanings = {name: each.meaning for name, each in added.items()}
        target.__doc__ = described(target.__doc__, meanings)
        return target

    return decorate


def described(docstring: str | None, meanings: Mapping[str, str]) -> str:
    """Return a numpydoc docstring with these parameters in place of its entry for `**keywords`."""
    entries = "\n".join(
        f"{name}\n" + textwrap.indent(textwrap.fill(f"{text[0].upper()}{text[1:]}.", 88), " " * 4)
        for name, text in meanings.items()
    )
    entry = re.compile(r"^ *\*\*\w+$(\n    .+)*", re.MULTILINE)
    return entry.sub(lambda _: entries, inspect.cleandoc(docstring or ""), count=1)
