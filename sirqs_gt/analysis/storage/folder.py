"""Reading a result's folder, in which each table is checked against the record."""

from __future__ import annotations

import codecs
import hashlib
import os
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pandas as pd
from graph_tool import Graph

from sirqs_gt.analysis.storage.record import Record, read_record
from sirqs_gt.common.tables import LABEL_COLUMNS, is_missing, read_table
from sirqs_gt.common.text import counted, printable
from sirqs_gt.errors import NetworkError, SIRQSError, StorageError
from sirqs_gt.model.setup.vertices import Vertices

CHECKSUMS = "checksums"
WITHOUT_EDGES = "sirqs_without_edges"  # Marks a graph that stands in for a network not at hand.
_BLOCK = 2**20


class Folder:
    """A stored result, by the file that marks it. With no `kind`, that file is not a record.

    A file with the recorded checksum is whole. Any other is held to the shape that the record
    implies, which names what is wrong with it, and is the only check where there is no checksum.
    """

    def __init__(self, marker: Path, kind: str | None) -> None:
        self.path, self._marker = marker.parent, marker.name
        self.record: Record = read_record(marker, kind) if kind else {}
        self._checksums: dict[str, str] = self.record.pop(CHECKSUMS, {})
        self._intact = {
            name
            for name, recorded in self._checksums.items()
            if Path(name).name == name
            and (self.path / name).is_file()
            and checksum(self.path / name) == recorded
        }

    def table(
        self, name: str, columns: Sequence[str], rows: int | None = None, text: Collection[str] = ()
    ) -> pd.DataFrame:
        """Read a table that must have these columns, and so many rows if that is known.

        The columns must hold numbers, apart from labels and those named as `text`.
        """
        if name in self._intact:
            return read_table(self.path / name)
        self._check_lines(name)
        table = read_table(self.path / name)
        if missing := [column for column in columns if column not in table]:
            raise self.damaged(name, f"it has no column {missing[0]!r}")
        # pandas takes the surplus cells of long rows for an index.
        surplus = "its rows have more cells than its header, as with decimal commas"
        self.require(isinstance(table.index, pd.RangeIndex), name, surplus)
        if rows is not None and len(table) != rows:
            raise self.damaged(name, f"it has {counted(len(table), 'row')} in place of {rows:,}")
        for column in columns:
            if column not in (*LABEL_COLUMNS, *text) and len(table):
                self.require(
                    table[column].dtype.kind in "biuf",
                    name,
                    f"its column {column!r} holds text in place of numbers",
                )
        self.file(name)
        return table

    def file(self, name: str) -> Path:
        """Return the path of a file, if it is the one that was saved."""
        path = self.path / name
        self.require(path.is_file(), name, "it is missing")
        if name in self._checksums and name not in self._intact:
            raise StorageError(
                f"{path} is not the file that was saved with {self._marker}: it was cut short or "
                "edited, or it belongs to another result. Restore it, or make the result again. If "
                f"you changed it on purpose, delete its entry under {CHECKSUMS!r} in the record."
            )
        return path

    def _check_lines(self, name: str) -> None:
        self.require((self.path / name).is_file(), name, "it is missing")
        with (self.path / name).open("rb") as file:
            header = file.readline(_BLOCK)
            self.require(bool(header), name, "it is empty")
            file.seek(-1, os.SEEK_END)
            last = file.read()
        for mark, words in ((b";", "semicolons"), (b"\t", "tabs")):
            if mark in header and b"," not in header:
                raise StorageError(
                    f"{self.path / name} has {words} between its columns, as if a spreadsheet had "
                    "saved it again. Restore it, or save it with commas and with decimal points."
                )
        self.require(last in b"\r\n", name, "its last line is cut short")

    def require(self, holds: Any, name: str, otherwise: str) -> None:
        """Refuse a file unless something holds of it, or its checksum shows it to be whole."""
        if not holds and name not in self._intact:
            raise self.damaged(name, otherwise)

    def damaged(self, name: str, cause: str) -> StorageError:
        """Return the error for a file that does not go with the record."""
        return StorageError(
            printable(
                f"{self.path / name} is damaged, or does not go with {self._marker}: {cause}. "
                "Restore it from a copy, or make the result again."
            )
        )

    def vertices(self, names: Any, g: Graph | None) -> Vertices:
        """Return the result's vertices: those of the user's network, or else bare named ones."""
        labels = ["" if is_missing(name) else name for name in names]
        if g is None:
            g = Graph(directed=False)
            g.add_vertex(len(labels))
            g.vp["name"] = g.new_vp("string", vals=labels)
            g.gp[WITHOUT_EDGES] = g.new_gp("bool", val=True)
        elif Vertices(g).labels != labels or g.num_edges() != self.record["network"]["edges"]:
            raise NetworkError(
                "This is not the network of the stored result: its vertices or edges differ."
            )
        return Vertices(g)


def checksum(path: Path) -> str:
    """Return a file's SHA-256, leaving out a byte order mark and carriage returns."""
    digest = hashlib.sha256()
    with path.open("rb") as file:
        block = file.read(_BLOCK).removeprefix(codecs.BOM_UTF8)
        while block:
            digest.update(block.replace(b"\r", b""))
            block = file.read(_BLOCK)
    return digest.hexdigest()


@contextmanager
def naming_damage(place: object) -> Iterator[None]:
    """Turn what goes wrong with stored data that no check foresaw into an error that says where."""
    try:
        yield
    except SIRQSError:
        raise
    except OSError as error:
        raise StorageError(f"Cannot read {error.filename or place}: {error.strerror}.") from error
    except (LookupError, TypeError, ValueError, AttributeError) as error:
        raise StorageError(f"The result in {place} is damaged ({error!r}).") from error
