"""Text for people: counts in words, and labels that are safe to print."""

from __future__ import annotations

import re

# Control characters, line separators, marks that reorder text, and lone surrogates.
_UNSAFE = re.compile(
    r"[\x00-\x1f\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069\ud800-\udfff]"
)


def printable(text: str) -> str:
    r"""Return the text with control characters escaped, safe to print on a terminal.

    >>> print(printable("Zoë\x1b[31m"))
    Zoë\x1b[31m
    """
    return _UNSAFE.sub(lambda found: found[0].encode("unicode_escape").decode(), str(text))


def counted(count: int, one: str, many: str = "") -> str:
    """Return '1 vertex' or '1,200 vertices'."""
    return f"{count:,} {one if count == 1 else many or one + 's'}"
