"""The journal of a long job's finished cells, which survives any crash.

Each line of the journal is one cell, as JSON behind its CRC-32. Lines are only ever appended, so a
kill or a full disk can harm nothing but the last, which the next writer cuts off.
"""

from __future__ import annotations

import fcntl
import json
import os
import time
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

import numpy as np

from sirqs_gt.analysis.parallel.cells import Measures
from sirqs_gt.common.files import flush_to_disk
from sirqs_gt.errors import StorageError, notify

JOURNAL = "cells.log"
# A killed process loses nothing that it wrote. This bounds what a power cut can take.
_SYNC_SECONDS = 2.0


def read_journal(folder: Path) -> dict[int, Measures]:
    """Return the finished cells, by their numbers."""
    try:
        with (folder / JOURNAL).open("rb") as journal:
            return _parse(journal, folder)[0]
    except FileNotFoundError:
        return {}
    except OSError as error:
        raise StorageError(
            f"Cannot read {folder / JOURNAL}: {error.strerror}. On some network drives it stays "
            "locked until its writer ends."
        ) from error


def _parse(journal: BinaryIO, folder: Path) -> tuple[dict[int, Measures], int]:
    """Return the cells, and the length of the whole lines."""
    cells, length, damaged = {}, 0, 0
    for line in journal:
        if not line.endswith(b"\n"):
            break
        length += len(line)
        checksum, _, body = line.rstrip().partition(b" ")
        if checksum != b"%08x" % zlib.crc32(body) or not body:
            damaged += 1
            continue
        entry = json.loads(body)
        cells[entry["cell"]] = {name: np.array(v, float) for name, v in entry["measures"].items()}
    if damaged:
        notify(f"{folder / JOURNAL} has {damaged} damaged lines, which are passed over.")
    return cells, length


def line_of(number: int, measures: Measures) -> bytes:
    """Return a cell as a line of the journal."""
    plain = {name: np.where(v != v, np.array(None), v).tolist() for name, v in measures.items()}
    body = json.dumps({"cell": number, "measures": plain}, separators=(",", ":")).encode()
    return b"%08x %s\n" % (zlib.crc32(body), body)


class Journal:
    """The journal of a folder, in the hands of its one writer."""

    def __init__(self, folder: Path, file: BinaryIO, kind: str) -> None:
        self.folder, self._file, self._synced = folder, file, time.monotonic()
        self.nothing_is_lost = (
            f"The cells stored so far are safe in {folder}: put that right, and the same {kind} "
            "carries on from them."
        )

    def is_empty(self) -> bool:
        """Tell whether it holds nothing."""
        return os.fstat(self._file.fileno()).st_size == 0

    def is_in_place(self) -> bool:
        """Tell whether the open file is still the folder's journal, which a save can replace."""
        try:
            return os.path.samestat(os.fstat(self._file.fileno()), os.stat(self.folder / JOURNAL))
        except FileNotFoundError:
            return False

    def resume(self) -> dict[int, Measures]:
        """Return the finished cells, and cut off a last line that is not whole."""
        # Through the locked descriptor, since SMB refuses any other.
        with open(self._file.fileno(), "rb", closefd=False) as file:
            file.seek(0)
            cells, length = _parse(file, self.folder)
        self._file.truncate(length)
        return cells

    def clear(self) -> None:
        """Forget all cells."""
        self._file.truncate(0)

    def add(self, number: int, measures: Measures) -> None:
        """Store a finished cell."""
        line = line_of(number, measures)
        try:
            while line:
                line = line[self._file.write(line) :]
            if time.monotonic() - self._synced > _SYNC_SECONDS:
                flush_to_disk(self._file.fileno())
                self._synced = time.monotonic()
        except OSError as error:
            raise StorageError(
                f"Cannot write {self.folder / JOURNAL}: {error.strerror}. {self.nothing_is_lost}"
            ) from error


@contextmanager
def open_journal(home: Path, kind: str) -> Iterator[Journal]:
    """Lock a folder for a job. The system lifts the lock however the process ends."""
    try:
        home.mkdir(parents=True, exist_ok=True)
        is_new = not (home / JOURNAL).exists()
        file = (home / JOURNAL).open("a+b", buffering=0)
    except OSError as error:
        raise StorageError(f"Cannot write to {home}: {error.strerror}.") from error
    with file:
        journal = Journal(home, file, kind)
        busy = StorageError(f"Another {kind} is writing to {home}. Wait for it to end.")
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except (BlockingIOError, PermissionError):  # SMB reports the second of these errors.
            raise busy from None
        except OSError as error:
            raise StorageError(
                f"Cannot lock {home}: {error.strerror}. Choose a file system that has locks."
            ) from error
        if not journal.is_in_place():
            raise busy
        try:
            yield journal
        finally:
            with suppress(OSError):
                if is_new and journal.is_in_place() and journal.is_empty():
                    (home / JOURNAL).unlink()
