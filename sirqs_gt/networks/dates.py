"""Dates and times of day, as ISO 8601 has them and as people type them.

pandas and dateutil guess between day and month, and take UTC+02:00 for two hours west.
"""

from __future__ import annotations

import datetime
import math
import re
from contextlib import suppress
from functools import lru_cache

ORDERS = {"dmy": "day/month/year", "mdy": "month/day/year", "ymd": "year/month/day"}

_MONTH_NAMES = (
    "january february march april may june july august september october november december"
)
_MONTHS = {
    name[:length]: number
    for number, name in enumerate(_MONTH_NAMES.split(), start=1)
    for length in (3, 4, None)
}
_CLOCK = re.compile(
    r"(?:(?<=\d)[t_]|(?<![^\s,]))(?P<hour>\d\d?)"
    r"(?::(?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,](?P<fraction>\d+))?)?|(?=\s*[ap]\.?m))"
    r"\s*(?:(?P<half>[ap])\.?m\b\.?)?\s*(?P<utc>z|utc|gmt)?\s*"
    r"(?:(?P<sign>[-+])(?P<hours>[01]?\d|2[0-3]):?(?P<minutes>[0-5]\d)?(?:\s*[(\[].*[)\]]$)?)?"
    r"(?![^\s,])"
)
_COMPACT = re.compile(r"((?:19|20)\d\d)(\d\d)(\d\d)(?:[t_ ]?(\d\d)(\d\d)?(\d\d)?(?![\d:]))?")
_FILLERS = re.compile(
    r"\b(?:(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?|at|of)\b"
    r"|(?<=\d)(?:st|nd|rd|th)\b"
)
_DAY = re.compile(r"(\d{1,4}|[a-z]+)([-/., ]+)(\d\d?|[a-z]+)[-/., ]+(\d{1,4})")
_EPOCH = datetime.date(1970, 1, 1).toordinal()


def is_date(cell: str) -> bool:
    """Tell whether a cell is a date, in any order of day, month and year."""
    return bool(readings(cell))


def readings(cell: str, order: str | None = None) -> dict[str, int]:
    """Return nanoseconds since 1970 UTC, under each order in which the cell is a valid date.

    >>> [list(readings(cell)) for cell in ("1/2/2024", "15/2/2024", "31/2/2024")]
    [['dmy', 'mdy'], ['dmy'], []]
    >>> readings("Jan 1, 1970 2 AM UTC+02:00")
    {'dmy': 0, 'mdy': 0, 'ymd': 0}
    """
    if len(cell) > 100:
        return {}
    text = _plain(cell)
    since_midnight: int | None = 0
    if clock := _CLOCK.search(text):
        text = f"{text[: clock.start()]} {text[clock.end() :]}"
        since_midnight = _nanoseconds(clock)
    if since_midnight is None:
        return {}
    return {name: day * 86_400 * 10**9 + since_midnight for name, day in _days(text, order)}


def zone(cell: str) -> float:
    """Return by how many seconds a date's zone is east of UTC, or NaN if it names none."""
    clock = _CLOCK.search(_plain(cell))
    if not clock or not (clock["sign"] or clock["utc"]):
        return math.nan
    return 60 * _minutes_east(clock)


def _plain(cell: str) -> str:
    text = " ".join(cell.lower().replace("−", "-").split())
    if compact := _COMPACT.match(text):
        year, month, day, hour, minute, second = compact.groups()
        time = f" {hour}:{minute or '00'}:{second or '00'}" if hour else ""
        return f"{year}-{month}-{day}{time}{text[compact.end() :]}"
    return text


def _minutes_east(clock: re.Match[str]) -> int:
    minutes = 60 * int(clock["hours"] or 0) + int(clock["minutes"] or 0)
    return -minutes if clock["sign"] == "-" else minutes


def _nanoseconds(clock: re.Match[str]) -> int | None:
    """Return the time since midnight UTC, or None if no clock shows it."""
    hour, minute, second = (int(part or 0) for part in clock.group("hour", "minute", "second"))
    latest = (12, 59, 59) if clock["half"] else (24, 0, 0)
    if minute > 59 or second > 59 or (hour, minute, second) > latest:
        return None
    if clock["half"]:
        hour = hour % 12 + 12 * (clock["half"] == "p")
    fraction = int((clock["fraction"] or "").ljust(9, "0")[:9])
    return ((60 * hour + minute - _minutes_east(clock)) * 60 + second) * 10**9 + fraction


@lru_cache(maxsize=4096)  # stamps are many, and their days are few
def _days(text: str, given: str | None) -> list[tuple[str, int]]:
    """Return each order in which the text is a valid day, with the days since 1970."""
    found = _DAY.fullmatch(_FILLERS.sub("", text).strip(" ,.-"))
    if not found:
        return []
    first, gap, second, third = found.groups()
    spelled = None  # the order that the spelling itself shows
    if first.isalpha():
        spelled = "mdy"
    elif len(first) == 4:
        spelled = "ymd"
    elif second.isalpha() and given != "ymd":
        spelled = "dmy"
    days = []
    # A year of two digits comes last, unless it is said to come first or hyphens suggest so.
    for order in ORDERS if spelled or given == "ymd" or gap == "-" else ("dmy", "mdy"):
        part = dict(zip(spelled or order, (first, second, third), strict=True))
        with suppress(ValueError, KeyError):
            year = int(part["y"])
            year += {2: 2000 if year < 69 else 1900, 4: 0}[len(part["y"])]
            day = datetime.date(year, _MONTHS.get(part["m"]) or int(part["m"]), int(part["d"]))
            days.append((order, day.toordinal() - _EPOCH))
    return days
