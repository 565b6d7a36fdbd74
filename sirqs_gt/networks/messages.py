"""Words for errors and notices, in which a file's text is never markup for the terminal."""

from __future__ import annotations

from collections.abc import Iterable

from sirqs_gt.common.text import printable
from sirqs_gt.errors import NetworkError


class ReadError(NetworkError):
    """What is wrong with a source, raised by code that does not know the source's name."""

    def __init__(self, cause: str, place: int | str | None = None) -> None:
        super().__init__(cause)
        self.place = f"line {place}" if isinstance(place, int) else place

    def within(self, name: str) -> NetworkError:
        """Return the error that the user sees: source, place, cause."""
        where = f"{name}, {self.place}" if self.place else name
        return NetworkError(printable(f"{where}: {self}"))


def quoted(value: object) -> str:
    """Return a value from a file in quotes, shortened if it is long."""
    text = str(value)
    return f"'{printable(text if len(text) <= 60 else text[:57] + '...')}'"


def listed(values: Iterable[object], most: int = 8) -> str:
    """Return the first few values, quoted."""
    items = list(values)
    shown = ", ".join(map(quoted, items[:most]))
    return shown if len(items) <= most else f"{shown} and {len(items) - most:,} more"
