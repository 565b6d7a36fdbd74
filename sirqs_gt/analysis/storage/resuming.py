"""Long jobs, which store their cells as they finish and carry on after a stop."""

from __future__ import annotations

import json
import shutil
from abc import abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, closing, contextmanager, nullcontext
from dataclasses import replace
from os import W_OK, access
from pathlib import Path
from typing import Any, ClassVar, Generic, TypeVar

import numpy as np
import pandas as pd
from graph_tool import Graph

from sirqs_gt.analysis.parallel.cells import Cell, Experiment, Measures
from sirqs_gt.analysis.parallel.runners import open_runner
from sirqs_gt.analysis.progress import progress_bar
from sirqs_gt.analysis.storage.folder import Folder, naming_damage
from sirqs_gt.analysis.storage.journal import JOURNAL, Journal, line_of, open_journal, read_journal
from sirqs_gt.analysis.storage.record import (
    Record,
    changes_from,
    differences,
    read_record,
    write_record,
)
from sirqs_gt.analysis.storage.saving import Stored, write_files
from sirqs_gt.analysis.waiting import announce_by_pace, announce_cells
from sirqs_gt.common.files import PathLike, claim_output
from sirqs_gt.errors import SettingError, StorageError, notify
from sirqs_gt.model.runtime.randomness import choose_seed

# A cell that runs in pieces keeps the bar moving and every core busy.
_SMALLEST_PIECE, _MOST_PIECES = 25, 16


class Resumable(Stored):
    """A result that is made from numbered cells. Its `FILES` end with the journal and the record.

    It is loaded from the journal, so its tables are only there for the user.
    """

    _READS_ITS_TABLES = False
    _CELLS: ClassVar[str] = "cells"  # What its cells are called in messages.
    _RECORDS: ClassVar[set[str]] = set()  # Those of all kinds, of which a folder can hold one.

    def __init_subclass__(cls) -> None:
        Resumable._RECORDS.add(cls._marker())

    def __init__(self, record: Record, cells: Mapping[int, Measures]) -> None:
        self.record, self._cells = record, dict(sorted(cells.items()))

    @abstractmethod
    def _tables(self) -> list[pd.DataFrame | None]:
        """Return a table for each of the `FILES` before the journal."""

    @classmethod
    @abstractmethod
    def _numbers(cls, record: Record) -> Sequence[int]:
        """Return the journal's number for each of a record's cells."""

    @classmethod
    def _carried_on(cls, stored: Record, wanted: Record) -> tuple[Record, list[str]]:
        """Return the record with which a job takes up the stored cells, and any reasons against."""
        return wanted, differences(stored, wanted)

    @classmethod
    def _load(cls, folder: Folder, g: Graph | None) -> Any:
        cells, numbers = read_journal(folder.path), cls._numbers(folder.record)
        folder.require(cells.keys() <= set(numbers), JOURNAL, f"it has other {cls._CELLS}")
        result = cls(folder.record, cells)
        if len(cells) < len(numbers):
            notify(
                f"The {cls._FORMAT} in {folder.path} is not finished: it has {len(cells)} of "
                f"{len(numbers)} {cls._CELLS}. Run it again to carry on."
            )
        return result

    def _contents(self) -> list[Any]:
        return [*self._tables(), map(line_of, self._cells, self._cells.values()), self.record]

    def save(self, folder: PathLike, *, force: bool = False) -> list[Path]:
        home = claim_output(folder, self.FILES, force=force)
        with open_journal(home, self._FORMAT) if home.exists() else nullcontext():
            return self._write_all(home)

    def _write_all(self, home: Path) -> list[Path]:
        contents = dict(zip(self.FILES, self._contents(), strict=True))
        # Another kind's record would take the new cells for its own.
        return write_files(self, home, contents, sorted(self._RECORDS - {self._marker()}))


Made = TypeVar("Made", bound=Resumable)


class Job(Generic[Made]):
    """The making of one result, in a folder or with none.

    A job that replaces another works in a folder beside it, so the other stays whole until the end.
    """

    def __init__(self, kind: type[Made], out: PathLike | None, force: bool, stack: ExitStack):
        self._kind, self._force, self._stack = kind, force, stack
        self._home = None if out is None else claim_output(out, [], force=False)
        self._journal = None if self._home is None else self._lock(self._home)

    def seed(self, given: int | None) -> int:
        """Return the given seed, or else the stored one, or else a new one."""
        if given is None and self._home is not None:
            for folder in [_beside(self._home)] * self._force + [self._home]:
                if stored := self._record_in(folder):
                    return choose_seed(stored["settings"]["seed"])
        return choose_seed(given)

    def run(
        self,
        record: Record,
        experiment: Experiment,
        cells: Sequence[Cell],
        *,
        threads: int | None,
        scheduler: Any,
        progress: bool | None,
        in_pieces: bool = False,
        by_pace: bool = False,
        make: Callable[[Record, Mapping[int, Measures]], Made] | None = None,
    ) -> Made:
        """Run those of a record's cells that are not stored, and write the result.

        With `in_pieces`, a cell's replicates are shared out, so its measures must be by replicate.
        With `by_pace`, the wait is judged from the first cells, where a trial step cannot tell it.
        `make` stands in for the result's constructor.
        """
        kind = self._kind
        done: dict[int, Measures] = {}
        runner = self._stack.enter_context(open_runner(experiment, threads, scheduler))
        if self._journal is not None:
            record, done = self._begin(self._journal, record)
            if done:
                place = self._journal.folder
                notify(f"{len(done)} of {len(cells)} {kind._CELLS} are already stored in {place}.")
        pieces = {
            number: _pieces(cell, runner.lanes) if in_pieces else [cell]
            for number, cell in zip(kind._numbers(record), cells, strict=True)
            if number not in done
        }
        left = {piece: number for number, own in pieces.items() for piece in own}
        if not by_pace:
            announce_cells(experiment, list(left), threads, scheduler, progress)
        runs, to_do = (sum(len(cell.replicates) for cell in each) for each in (cells, left))
        note_pace = announce_by_pace(to_do, progress if by_pace else False)
        finished: dict[Cell, Measures] = {}
        with (
            progress_bar(progress, kind._FORMAT, runs, "runs", runs - to_do) as advance,
            closing(runner.run(list(left))) as running,
        ):
            for piece, measures in running:
                finished[piece], number = measures, left[piece]
                if all(each in finished for each in pieces[number]):
                    done[number] = _joined([finished.pop(each) for each in pieces[number]])
                    if self._journal is not None:
                        self._journal.add(number, done[number])
                advance(len(piece.replicates))
                note_pace(len(piece.replicates))
        result = (make or kind)(record, done)
        self._finish(result)
        return result

    def _lock(self, folder: Path) -> Journal:
        return self._stack.enter_context(open_journal(folder, self._kind._FORMAT))

    def _record_in(self, folder: Path) -> Record | None:
        file = folder / self._kind._marker()
        try:
            return read_record(file, self._kind._FORMAT) if file.exists() else None
        except StorageError:
            if self._force:
                return None
            raise

    def _begin(self, journal: Journal, wanted: Record) -> tuple[Record, dict[int, Measures]]:
        """Take up the stored job or start this one. Return the record, and what is done."""
        kind, home = self._kind, journal.folder
        record, reasons = self._take_up(home, wanted)
        if record is not None:
            if (_beside(home) / JOURNAL).exists():
                notify(
                    f"This carries on from {home}. The unfinished {kind._FORMAT} that was to "
                    f"replace it is in {_beside(home)}; delete that if you no longer want it."
                )
            return record, journal.resume()
        if not self._force and (reasons or not journal.is_empty()):
            # Nothing here suggests force, which would throw away all that was run.
            found = f"another {kind._FORMAT}: {'; '.join(reasons)}" if reasons else "another job"
            raise StorageError(
                f"{home} holds {found}. It is left as it is. Choose another folder with --out "
                "(out=...) to keep both."
            )
        names = [name for name in (*kind.FILES, *kind._RECORDS) if name != JOURNAL]
        claim_output(home, dict.fromkeys(names), force=self._force)
        if not journal.is_empty() or any((home / name).exists() for name in names):
            journal = self._journal = self._lock(_beside(home))
            if (record := self._take_up(journal.folder, wanted)[0]) is not None:
                return record, journal.resume()
            journal.clear()
        write_record(wanted, journal.folder / kind._marker())
        return wanted, {}

    def _take_up(self, folder: Path, wanted: Record) -> tuple[Record | None, list[str]]:
        """Return the record under which a folder's cells serve this job, or why they do not."""
        stored = self._record_in(folder)
        # A user's function is known by its name alone, and may have been edited since.
        if stored is None or (self._force and '{"function": ' in json.dumps(wanted)):
            return None, []
        with naming_damage(folder):
            record, reasons = self._kind._carried_on(stored, wanted)
        if reasons:
            return None, reasons
        if changes_from(stored, record).keys() - {"package_version", "libraries"}:
            write_record(record, folder / self._kind._marker())
        return record, []

    def _finish(self, result: Made) -> None:
        if self._home is None or self._journal is None:
            return
        try:
            if self._journal.folder == self._home:
                write_files(result, self._home, dict(zip(result.FILES, result._tables())))  # noqa: B905
            else:
                result._write_all(self._home)
                shutil.rmtree(self._journal.folder, ignore_errors=True)
        except StorageError as error:
            raise StorageError(f"{error} {self._journal.nothing_is_lost}") from error


@contextmanager
def open_job(kind: type[Made], out: PathLike | None, *, force: bool) -> Iterator[Job[Made]]:
    """Yield a job that is the only writer of its folder."""
    if force and out is None:
        raise SettingError("force would be ignored: there is no folder (out) to replace.")
    with ExitStack() as stack:
        yield Job(kind, out, force, stack)


def _beside(home: Path) -> Path:
    """Return where a job works that is to replace the one in this folder."""
    home = home.resolve()
    return (home.parent if access(home.parent, W_OK) else home) / f".{home.name}.replacement"


def _pieces(cell: Cell, lanes: int) -> list[Cell]:
    count = len(cell.replicates)
    size = -(-count // max(lanes, min(count // _SMALLEST_PIECE, _MOST_PIECES), 1))
    return [
        replace(cell, replicates=cell.replicates[first : first + size])
        for first in range(0, count, size)
    ]


def _joined(parts: list[Measures]) -> Measures:
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
