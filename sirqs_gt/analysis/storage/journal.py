"""The folder of a long job: its record, and a journal of finished cells that survives any crash.

Each line of the journal is one cell, as JSON behind its CRC-32. Lines are only ever appended, so a
kill or a full disk can harm nothing but the last, which the next writer cuts off.
"""

from __future__ import annotations

import fcntl
import json
import os
import time
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

import numpy as np

from sirqs_gt.analysis.parallel.cells import Measures
from sirqs_gt.analysis.storage.record import Record, changes_from, read_record, write_record
from sirqs_gt.common.files import PathLike, claim_output, flush_to_disk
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


class Store:
    """The one writer of the folder of a "sweep" or a "contrast", which ends with these tables."""

    def __init__(self, folder: Path, journal: BinaryIO, kind: str, tables: Sequence[str]) -> None:
        self.folder, self._journal, self._kind, self._tables = folder, journal, kind, tables
        self._record_file, self._synced = folder / f"{kind}.json", time.monotonic()

    def stored_record(self, *, force: bool) -> Record | None:
        """Return the record of the job that is here, if there is one."""
        try:
            return (
                read_record(self._record_file, self._kind) if self._record_file.exists() else None
            )
        except StorageError:
            if force:
                return None
            raise

    def seed(self, given: int | None, *, force: bool) -> int | None:
        """Return the given seed, or else the stored one."""
        stored = self.stored_record(force=force) if given is None else None
        return given if stored is None else int(stored["settings"]["seed"])

    def begin(
        self, record: Record, differ: Callable[[Record, Record], list[str]], *, force: bool
    ) -> dict[int, Measures]:
        """Start this job, or take it up again unless the records `differ`. Return what is done."""
        stored = self.stored_record(force=force)
        found = [] if stored is None else differ(stored, record)
        # A user's patrol is known by its name alone, and may have been edited since.
        afresh = force and '{"function": ' in json.dumps(record)
        if stored is not None and not found and not afresh:
            # Through the locked descriptor, since SMB refuses any other.
            with open(self._journal.fileno(), "rb", closefd=False) as journal:
                journal.seek(0)
                cells, length = _parse(journal, self.folder)
            self._journal.truncate(length)
            if changes_from(stored, record).keys() - {"package_version", "libraries"}:
                self._write(record)
            return cells
        if found and not force:
            raise StorageError(
                f"{self.folder} holds another {self._kind}: {'; '.join(found)}. Choose another "
                "folder, or replace it with --force (force=True)."
            )
        has_cells = os.fstat(self._journal.fileno()).st_size > 0
        claim_output(self.folder, [*self._tables, *[JOURNAL] * has_cells], force=force)
        for other in ("sweep", "contrast"):  # Either would take the new cells for its own.
            with suppress(FileNotFoundError):
                (self.folder / f"{other}.json").unlink()
        self._journal.truncate(0)
        self._write(record)
        return {}

    def _write(self, record: Record) -> None:
        for name in self._tables:
            (self.folder / name).unlink(missing_ok=True)
        write_record(record, self._record_file)

    def add(self, number: int, measures: Measures) -> None:
        """Store a finished cell."""
        plain = {name: np.where(v != v, np.array(None), v).tolist() for name, v in measures.items()}
        body = json.dumps({"cell": number, "measures": plain}, separators=(",", ":")).encode()
        line = b"%08x %s\n" % (zlib.crc32(body), body)
        try:
            while line:
                line = line[self._journal.write(line) :]
            if time.monotonic() - self._synced > _SYNC_SECONDS:
                flush_to_disk(self._journal.fileno())
                self._synced = time.monotonic()
        except OSError as error:
            raise StorageError(
                f"Cannot write {self.folder / JOURNAL}: {error.strerror}. The cells stored so far "
                f"are safe: make room, and the same {self._kind} carries on from them."
            ) from error


@contextmanager
def open_store(folder: PathLike, kind: str, tables: Sequence[str]) -> Iterator[Store]:
    """Lock a folder for a job. The system lifts the lock however the process ends."""
    home = claim_output(folder, [], force=False)
    try:
        home.mkdir(parents=True, exist_ok=True)
        journal = (home / JOURNAL).open("a+b", buffering=0)
    except OSError as error:
        raise StorageError(f"Cannot write to {home}: {error.strerror}.") from error
    with journal:
        try:
            fcntl.flock(journal, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except (BlockingIOError, PermissionError):  # SMB says the second.
            raise StorageError(
                f"Another {kind} is writing to {home}. Wait for it to end."
            ) from None
        except OSError as error:
            raise StorageError(
                f"Cannot lock {home}: {error.strerror}. Choose a file system that has locks."
            ) from error
        yield Store(home, journal, kind, tables)


def differences(stored: Record, wanted: Record) -> list[str]:
    """Say in what the networks and the settings of two records differ."""
    found, there = [], stored["settings"]
    if there.get("times"):
        there = {"end_times": False, **there}  # As a record from before that option means it.
    if stored["network"]["fingerprint"] != wanted["network"]["fingerprint"]:
        found.append(f"its network, of {stored['network']['vertices']} vertices, is another")
    for name, here in changes_from(there, wanted["settings"]).items():
        found.append(f"{name} is {there.get(name)!s:.120} there and {here!s:.120} here")
    return found
