"""A sweep's folder: its record, and a journal of finished cells that survives any crash.

Each line of the journal is one cell, as JSON behind its CRC-32. Lines are only ever appended, so a
kill or a full disk can harm nothing but the last, which the next writer cuts off.
"""

from __future__ import annotations

import fcntl
import json
import math
import os
import time
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

import numpy as np

from sirqs_gt.analysis.parallel.cells import Measures
from sirqs_gt.analysis.storage.record import Record, read_record, write_record
from sirqs_gt.errors import StorageError, notify
from sirqs_gt.files import PathLike, claim_output

RECORD, JOURNAL, RESULTS = "sweep.json", "cells.log", "results.csv"
# A killed process loses nothing that it wrote. This bounds what a power cut can take.
_SYNC_SECONDS = 2.0


def read_journal(folder: Path) -> tuple[dict[int, Measures], int]:
    """Return the finished cells by their place in the grid, and the length of the whole lines."""
    cells, length, damaged = {}, 0, 0
    if (folder / JOURNAL).exists():
        with (folder / JOURNAL).open("rb") as journal:
            for line in journal:
                if not line.endswith(b"\n"):
                    break
                length += len(line)
                checksum, _, body = line.rstrip().partition(b" ")
                if checksum != b"%08x" % zlib.crc32(body) or not body:
                    damaged += 1
                    continue
                entry = json.loads(body)
                measures = entry["measures"].items()
                cells[entry["cell"]] = {name: np.array(each, float) for name, each in measures}
    if damaged:
        notify(f"{folder / JOURNAL} has {damaged} damaged lines, which are passed over.")
    return cells, length


class Store:
    """The one writer of a sweep's folder."""

    def __init__(self, folder: Path, journal: BinaryIO) -> None:
        self.folder, self._journal, self._synced = folder, journal, time.monotonic()

    def stored_record(self, *, force: bool) -> Record | None:
        """Return the record of the sweep that is here, if there is one."""
        try:
            return read_record(self.folder, "sweep") if (self.folder / RECORD).exists() else None
        except StorageError:
            if force:
                return None
            raise

    def begin(self, record: Record, *, force: bool) -> dict[int, Measures]:
        """Start this sweep or take it up again, and return the cells that are finished."""
        stored = self.stored_record(force=force)
        differences = [] if stored is None else _differences(stored, record)
        # A user's patrol is known by its name alone, and may have been edited since.
        afresh = force and isinstance(record["settings"]["patrol"], dict)
        if stored is not None and not differences and not afresh:
            cells, length = read_journal(self.folder)
            self._journal.truncate(length)
            return cells
        if differences and not force:
            raise StorageError(
                f"{self.folder} holds another sweep: {'; '.join(differences)}. Choose another "
                "folder, or replace it with --force (force=True)."
            )
        has_cells = os.fstat(self._journal.fileno()).st_size > 0
        claim_output(self.folder, [RESULTS, JOURNAL] if has_cells else [RESULTS], force=force)
        (self.folder / RESULTS).unlink(missing_ok=True)
        self._journal.truncate(0)
        write_record(record, self.folder / RECORD)
        return {}

    def add(self, place: int, measures: Measures) -> None:
        """Store a finished cell."""
        plain = {
            name: [None if math.isnan(value) else value for value in values.tolist()]
            for name, values in measures.items()
        }
        body = json.dumps({"cell": place, "measures": plain}, separators=(",", ":")).encode()
        line = b"%08x %s\n" % (zlib.crc32(body), body)
        try:
            while line:
                line = line[self._journal.write(line) :]
            if time.monotonic() - self._synced > _SYNC_SECONDS:
                os.fsync(self._journal.fileno())
                self._synced = time.monotonic()
        except OSError as error:
            raise StorageError(
                f"Cannot write {self.folder / JOURNAL}: {error.strerror}. The cells stored so far "
                "are safe: make room, and the same sweep carries on from them."
            ) from error


@contextmanager
def open_store(folder: PathLike) -> Iterator[Store]:
    """Lock a folder for a sweep. The system lifts the lock however the process ends."""
    home = claim_output(folder, [], force=False)
    try:
        home.mkdir(parents=True, exist_ok=True)
        journal = (home / JOURNAL).open("ab", buffering=0)
    except OSError as error:
        raise StorageError(f"Cannot write to {home}: {error.strerror}.") from error
    with journal:
        try:
            fcntl.flock(journal, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise StorageError(f"Another sweep is writing to {home}. Wait for it to end.") from None
        except OSError as error:
            raise StorageError(
                f"Cannot lock {home}: {error.strerror}. Choose a file system that has locks."
            ) from error
        yield Store(home, journal)


def _differences(stored: Record, wanted: Record) -> list[str]:
    found = []
    if stored["network"]["fingerprint"] != wanted["network"]["fingerprint"]:
        found.append(f"its network, of {stored['network']['vertices']} vertices, is another")
    there, here = stored["settings"], wanted["settings"]
    for name in {**there, **here}:
        if there.get(name) != here.get(name):
            found.append(
                f"{name} is {there.get(name)!s:.120} there and {here.get(name)!s:.120} here"
            )
    return found
