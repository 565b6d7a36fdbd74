"""Splitting text into rows of cells, exactly and with line numbers."""

from __future__ import annotations

import io
import re
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from sirqs_gt.networks import limits
from sirqs_gt.networks.messages import ReadError
from sirqs_gt.networks.options import BLANKS

# A mark with a word straight after it may be a hashtag, so that case is settled by the table.
COMMENT = re.compile(r"[ \t]*(?:[#%]+|//)(?:[\s#%=*!-]|$)")
PADDING = " \t\xa0"
_QUOTED = r'"([^"]*(?:""[^"]*)*)"'
_WORD = re.compile(rf"[ \t]*(?:{_QUOTED}(?![^ \t])|([^ \t\"][^ \t]*))")
_ATTRIBUTES = re.compile(r"[ \t](?=\{['}])")  # NetworkX ends a line with a dict of them


class Record(NamedTuple):
    """A row that is neither empty nor plainly a comment."""

    line: int
    start: int  # the offset of its first byte
    cells: list[str]
    may_be_comment: bool  # it starts with an unquoted # or %


def records(data: bytes, delimiter: str, start: int = 0, line: int = 1) -> Iterator[Record]:
    """Yield the rows from an offset on. Cells are trimmed, except within double quotes."""
    stream = io.BytesIO(data)
    stream.seek(start)
    lines = iter(io.TextIOWrapper(stream, encoding="utf-8", newline=""))
    for text in lines:
        spanned = 1
        if not COMMENT.match(text):
            cells = split(text.rstrip("\r\n"), delimiter, line)
            if cells is None:
                more = _up_to_closing_quote(lines, len(text), line)
                text, spanned = text + "".join(more), spanned + len(more)
                cells = split(text.rstrip("\r\n"), delimiter, line)
            if cells is None:
                raise _stray_quote(line)
            if any(cells):
                yield Record(line, start, cells, text.lstrip(" ")[0] in "#%")
        line += spanned
        start += len(text) if text.isascii() else len(text.encode())


def split(text: str, delimiter: str, line: int) -> list[str] | None:
    """Return the cells of one row, or None if a quote is still open at its end."""
    if delimiter == BLANKS:
        return _words(text, line)
    if '"' not in text:
        return [cell.strip(PADDING) for cell in text.split(delimiter)]
    cell_at = _cell_pattern(delimiter).match
    cells, at = [], 0
    while found := cell_at(text, at):
        inside, bare, more = found.groups()
        cells.append(bare.strip(PADDING) if inside is None else inside.replace('""', '"'))
        if not more:
            return cells
        at = found.end()
    if '"' not in text[at:].lstrip(PADDING)[1:].replace('""', ""):
        return None
    raise _stray_quote(line)


@cache
def _cell_pattern(delimiter: str) -> re.Pattern[str]:
    mark, pad = re.escape(delimiter), f"[{PADDING.replace(delimiter, '')}]*"
    return re.compile(rf'(?:{pad}{_QUOTED}{pad}|(?!{pad}")([^{mark}]*))(?:({mark})|\Z)')


def _words(text: str, line: int) -> list[str]:
    if text.rstrip().endswith("}") and (gap := _ATTRIBUTES.search(text)):
        return [*_words(text[: gap.start()] + " #", line), text[gap.end() :].rstrip()]
    if '"' not in text and "#" not in text:
        return [word for word in text.replace("\t", " ").split(" ") if word]
    words: list[str] = []
    at = 0
    while found := _WORD.match(text, at):
        if found[2] == "#":  # a remark at the end of the line
            return words
        words.append(found[2] or found[1].replace('""', '"'))
        at = found.end()
    if text[at:].strip(" \t"):
        raise _stray_quote(line)
    return words


def _up_to_closing_quote(lines: Iterator[str], size: int, line: int) -> list[str]:
    more = []
    for text in lines:
        more.append(text)
        size += len(text)
        if size > limits.LINE_BYTES:
            break
        if text.count('"') % 2:
            return more
    raise ReadError("a quote opens here and never closes. The file may be cut short.", line)


def _stray_quote(line: int) -> ReadError:
    return ReadError(
        'a quoted cell does not end at its closing quote. Write a quote inside a cell as "", '
        "or set --delimiter.",
        line,
    )
