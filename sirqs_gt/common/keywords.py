"""Keyword arguments that several functions share, declared once in a TypedDict."""

from __future__ import annotations

import inspect
import textwrap
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, TypeVar

Target = TypeVar("Target", bound=Callable[..., Any])


class Option(NamedTuple):
    """All that there is to know of a keyword.

    Attributes:
        form: how the command takes it; None where it has no flag of its own.
        check: normalises its value, if that needs no graph.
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

    They appear in its signature, and in its docstring in place of the line "**options".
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
        text = inspect.cleandoc(target.__doc__ or "")
        meanings = {name: each.meaning for name, each in added.items()}
        if "\n**options" in text:  # In numpydoc's form.
            entries = (f"\n{name}\n{_indented(meaning)}" for name, meaning in meanings.items())
            target.__doc__ = text.replace("\n**options", "".join(entries))
            return target
        before, _, after = text.partition("\n    **options")
        target.__doc__ = described(f"\n{before}", meanings) + after
        return target

    return decorate


def _indented(meaning: str) -> str:
    return textwrap.indent(textwrap.fill(f"{meaning}.", 88), " " * 4)


def described(docstring: str | None, meanings: Mapping[str, str]) -> str:
    """Return a docstring that ends with its list of arguments, with these added to the list."""
    entries = (
        textwrap.fill(f"{name}: {meaning}.", 92, initial_indent=" " * 4, subsequent_indent=" " * 8)
        for name, meaning in meanings.items()
    )
    return "\n".join([inspect.cleandoc(docstring or ""), *entries])
