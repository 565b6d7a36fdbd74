"""A parser that passes on only what the user typed, so defaults live in the library alone."""

from __future__ import annotations

import argparse
from collections.abc import Callable
from typing import Any, NoReturn

from sirqs_gt.errors import SettingError, suggest

Given = dict[str, Any]


class Parser(argparse.ArgumentParser):
    """Reports a mistake in one line, and takes no abbreviation that a new option could break."""

    def __init__(self, **settings: Any) -> None:
        super().__init__(
            argument_default=argparse.SUPPRESS,
            allow_abbrev=False,
            formatter_class=argparse.RawDescriptionHelpFormatter,
            **settings,
        )

    def parse_known_args(self, *arguments: Any, **more: Any) -> Any:
        """Parse, and refuse what is left over while the command's own options are at hand."""
        parsed, unknown = super().parse_known_args(*arguments, **more)
        if unknown:
            near = suggest(unknown[0].partition("=")[0], self._option_string_actions)
            raise SettingError(f"{self.prog!r} does not take {unknown[0]!r}.{near}")
        return parsed, unknown

    def error(self, message: str) -> NoReturn:
        """Raise, for `main` to print."""
        raise SettingError(
            f"{message[0].upper()}{message[1:].rstrip('.')}. See '{self.prog} --help'."
        )


def add_command(
    commands: Any,
    name: str,
    summary: str,
    example: str,
    command: Callable[[Given], int | None],
    takes: str = "NETWORK",
) -> Parser:
    """Add a subcommand, whose help ends with an example."""
    parser: Parser = commands.add_parser(
        name,
        help=summary,
        usage=" ".join(filter(None, ["sirqs", name, takes, "[options]"])),
        prog=f"sirqs {name}",
        description=f"{summary[0].upper()}{summary[1:]}.",
        epilog=f"example:\n  sirqs {name} {example}".rstrip(),
    )
    parser.set_defaults(command=command)
    return parser


def take(given: Given, *names: str) -> Given:
    """Remove and return those of these options that were typed."""
    return {name: given.pop(name) for name in names if name in given}


def flags(names: Any) -> str:
    """Return options' Python names as the user typed them."""
    return ", ".join(f"--{name.replace('_', '-')}" for name in names)
