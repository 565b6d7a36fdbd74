"""The tokens of a bracketed text format, with line numbers."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from sirqs_gt.networks.messages import ReadError, quoted


class Token(NamedTuple):
    """`kind` is the name of the group that matched, or "end" after the last token."""

    kind: str
    text: str
    line: int


def tokens(data: bytes, pattern: re.Pattern[str]) -> Iterator[Token]:
    """Yield what the pattern's named groups match, except for its group `skip`."""
    text = data.decode().replace("\r\n", "\n").replace("\r", "\n")
    at, line = 0, 1
    while found := pattern.match(text, at):
        if found.lastgroup != "skip":
            yield Token(found.lastgroup or "", found[0], line)
        line += found[0].count("\n")
        at = found.end()
    if text[at : at + 1] == '"':
        raise ReadError("a quote opens here and never closes. The file may be cut short.", line)
    if at < len(text):
        raise ReadError(f"{quoted(text[at : at + 20].splitlines()[0])} is not expected here.", line)
    while True:
        yield Token("end", "", line - text.endswith("\n"))


def unexpected(token: Token, wanted: str) -> ReadError:
    """Return the error for finding this token in place of another."""
    if token.kind == "end":
        return ReadError(
            f"the file ends where {wanted} should follow, so it is cut short.", token.line
        )
    return ReadError(f"{wanted} should stand here, not {quoted(token.text)}.", token.line)
