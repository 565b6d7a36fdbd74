"""The fast way through a regular table, with no Python object for each cell.

Each function gives up, with None, at any sign that reading row by row would give something else.
"""

from __future__ import annotations

import io
import re
import warnings
from collections.abc import Iterator

import numpy as np
import pandas as pd

from sirqs_gt.networks.options import BLANKS

_BLOCK_BYTES = 2**18  # small enough to stay in the processor's cache
_MOST_PADDING = 8  # how many times its text a table may take, once cells are of one length
_NO_ROW = re.compile(rb"\n(?:[#%] [^\r\n]*)?(?=\n)")
_FIRST_BYTES = np.array([256**count - 1 for count in range(9)], dtype="<u8")  # masks of a word
_LINE_FEED, _QUOTE, _BLANK, _TAB = b'\n" \t'


def read_in_bulk(text: bytes, delimiter: str, width: int) -> list[np.ndarray] | None:
    """Return the columns as integers, if these spell the text exactly, else as UTF-8 bytes."""
    if not delimiter.isascii():
        return None
    return _integer_columns(text, delimiter, width) or _byte_columns(text, delimiter, width)


def _integer_columns(text: bytes, delimiter: str, width: int) -> list[np.ndarray] | None:
    separators = (b" \t" if delimiter == BLANKS else delimiter.encode()) + b"\r\n"
    digits = b"0123456789"
    if delimiter in "#%/" or text[:4096].translate(None, digits + separators):
        return None
    rest = text.translate(None, digits)
    if rest.translate(None, separators) or rest.count(b"\r") > text.count(b"\r\n"):
        return None
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", RuntimeWarning)
            frame = pd.read_csv(
                io.BytesIO(text),
                sep=r"\s+" if delimiter == BLANKS else delimiter,
                header=None,
                dtype=np.int64,
                na_filter=False,
            )
    except (ValueError, OverflowError, TypeError):
        return None
    columns = [column.to_numpy() for _, column in frame.items()]
    if len(columns) != width or any(column.dtype != np.int64 for column in columns):
        return None
    # Were there a leading zero, the numbers would need fewer digits than the text has.
    return columns if sum(map(_digits, columns)) == len(text) - len(rest) else None


def _digits(column: np.ndarray) -> int:
    powers = range(1, len(str(column.max())))
    return len(column) + sum(int(np.count_nonzero(column >= 10**power)) for power in powers)


def _byte_columns(text: bytes, delimiter: str, width: int) -> list[np.ndarray] | None:
    chars = np.frombuffer(text, dtype=np.uint8)
    parts = np.array_split(chars, len(text) // _BLOCK_BYTES + 1)  # bytes.count is much slower
    most, rows = 1 + sum(int(np.count_nonzero(part == _LINE_FEED)) for part in parts), 0
    columns = [np.empty(0, dtype="S1")] * width
    for block in _blocks(text):
        pieces = _split(block, delimiter, width)
        if pieces is None:  # try again without empty lines and comments
            block = _NO_ROW.sub(b"", b"\n" + block)[1:]
            pieces = _split(block, delimiter, width) if block else []
        if pieces is None:
            return None
        sizes = [max(new.itemsize, old.itemsize) for new, old in zip(pieces, columns, strict=False)]
        if _is_wasteful(most - 1, sum(sizes), text):
            return None
        for at, (piece, size) in enumerate(zip(pieces, sizes, strict=True)):
            if size > columns[at].itemsize:
                earlier, columns[at] = columns[at][:rows], np.empty(most, dtype=piece.dtype)
                columns[at][:rows] = earlier
            columns[at][rows : rows + len(piece)] = piece
        rows += len(pieces[0]) if pieces else 0
    return [column[:rows] for column in columns] if rows else None


def _blocks(text: bytes) -> Iterator[bytes]:
    """Yield runs of whole lines that end in line feeds."""
    start = 0
    while start < len(text):
        end = text.find(b"\n", start + _BLOCK_BYTES) + 1 or len(text)
        block = text[start:end] if text[end - 1] == _LINE_FEED else text[start:end] + b"\n"
        yield block.replace(b"\r\n", b"\n") if b"\r" in block else block
        start = end


def _split(block: bytes, delimiter: str, width: int) -> list[np.ndarray] | None:
    """Return a block's columns. Each check is made only if the block has the bytes in question."""
    if b"\r" in block or (b"\xa0" in block and b"\xc2\xa0" in block):  # a no-break space
        return None
    chars = np.frombuffer(block, dtype=np.uint8)
    bounds = _cell_bounds(chars, delimiter, width)
    if bounds is None:
        return None
    if any(mark in block for mark in b"#%/{") and _has_remarks(chars, bounds[0], delimiter):
        return None
    if delimiter != BLANKS and any(pad in block for pad in b" \t" if chr(pad) != delimiter):
        outermost = chars[np.stack([bounds[0], bounds[1] - 1])[:, bounds[1] > bounds[0]]]
        if ((outermost == _BLANK) | (outermost == _TAB)).any():
            return None
    if _QUOTE in block and (bounds := _within_quotes(chars, *bounds)) is None:
        return None
    starts, lengths = bounds[0].T, (bounds[1] - bounds[0]).T
    sizes = [8 * max(1, -(-int(column.max()) // 8)) for column in lengths]
    has_empty_row = not lengths[0].all() and not lengths.any(axis=0).all()
    if has_empty_row or _is_wasteful(starts.shape[1], sum(sizes), block):
        return None
    padded = block + bytes(max(sizes))
    return [_cells(padded, *column) for column in zip(starts, lengths, sizes, strict=True)]


def _is_wasteful(rows: int, row_bytes: int, text: bytes) -> bool:
    return rows * row_bytes > _MOST_PADDING * len(text)


def _cells(text: bytes, starts: np.ndarray, lengths: np.ndarray, size: int) -> np.ndarray:
    """Copy `size` bytes from each start, and clear those past the cell's end, eight at a time."""
    from_each_byte = np.ndarray(len(text) - size + 1, f"S{size}", text, strides=(1,))
    cells = from_each_byte[starts]
    for at, word in enumerate(cells.view("<u8").reshape(len(cells), -1).T):
        word &= _FIRST_BYTES.take(lengths - 8 * at, mode="clip")
    return cells


def _cell_bounds(
    chars: np.ndarray, delimiter: str, width: int
) -> tuple[np.ndarray, np.ndarray] | None:
    """Return where each cell starts and ends, a row for each line, if all have `width` cells."""
    is_line_end = chars == _LINE_FEED
    line_ends = np.flatnonzero(is_line_end)
    if delimiter == BLANKS:
        is_gap = is_line_end | (chars == _BLANK) | (chars == _TAB)
        changes = np.flatnonzero(np.diff(is_gap, prepend=True))
        starts, ends = changes[0::2], changes[1::2]
    else:
        ends = np.flatnonzero(is_line_end | (chars == ord(delimiter)))
        starts = np.append(0, ends[:-1] + 1)
    if len(ends) != width * len(line_ends):
        return None
    starts, ends = starts.reshape(-1, width), ends.reshape(-1, width)
    if (ends[:, -1] > line_ends).any() or (starts[1:, 0] <= line_ends[:-1]).any():
        return None
    return starts, ends


def _has_remarks(chars: np.ndarray, starts: np.ndarray, delimiter: str) -> bool:
    """Tell whether a line may be a comment, or may end in a remark or in NetworkX's dict."""
    firsts = chars[starts[:, 0]]
    after_slash = chars[starts[firsts == ord("/"), 0] + 1]
    if np.isin(firsts, list(b"#%")).any() or (after_slash == ord("/")).any():
        return True
    return delimiter == BLANKS and bool(np.isin(chars[starts], list(b"#{")).any())


def _within_quotes(
    chars: np.ndarray, starts: np.ndarray, ends: np.ndarray
) -> tuple[np.ndarray, np.ndarray] | None:
    """Return the bounds without the quotes around cells, if there are no other quotes."""
    quotes = np.count_nonzero(chars == _QUOTE)
    is_quoted = (chars[starts] == _QUOTE) & (chars[ends - 1] == _QUOTE) & (ends - starts > 1)
    return (starts + is_quoted, ends - is_quoted) if 2 * is_quoted.sum() == quotes else None
