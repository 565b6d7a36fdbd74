"""What results that are kept in a folder have in common, and how they are written."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cached_property, wraps
from pathlib import Path
from typing import Any, ClassVar, TypeVar

import pandas as pd
from graph_tool import Graph

from sirqs_gt.analysis.display import Summarised
from sirqs_gt.analysis.storage.folder import CHECKSUMS, Folder, checksum
from sirqs_gt.analysis.storage.record import Record, model_in, write_record
from sirqs_gt.common.files import PathLike, claim_output, whole_file, whole_folder
from sirqs_gt.common.tables import write_table
from sirqs_gt.model.setup.parameters import Model

Value = TypeVar("Value")
# By file name, a function that draws a result into a path, if the result has such a plot.
Plots = Mapping[str, Callable[[Any, Path], None]]
_PLOTS: ContextVar[Plots | None] = ContextVar("plots", default=None)


class Stored(Summarised):
    """A result that is kept in a folder.

    Attributes:
        FILES: the names of the files that it can have, with its record last.
    """

    FILES: ClassVar[tuple[str, ...]]
    _FORMAT: ClassVar[str]  # What its record is the record of.
    _OUTDATES: ClassVar[tuple[str, ...]] = ()  # Files of other kinds with the same record.
    _READS_ITS_TABLES = True  # If so, its record keeps their checksums.
    record: Record

    @cached_property
    def model(self) -> Model:
        """The model that was run."""
        return model_in(self.record["settings"])

    @abstractmethod
    def _contents(self) -> list[Any]:
        """Return a table, a graph or the record for each of the `FILES`; None for one it lacks."""

    @classmethod
    @abstractmethod
    def _load(cls, folder: Folder, g: Graph | None) -> Stored:
        """Open a folder."""

    @classmethod
    def _marker(cls) -> str:
        return cls.FILES[-1]

    def save(self, folder: PathLike, *, force: bool = False) -> list[Path]:
        """Write the result to a folder that `load_result` opens.

        If any of the `FILES` cannot be written, the folder stays as it was.

        Parameters
        ----------
        folder : str or path
            Where to write. It is made if it does not exist.
        force : bool
            Whether to replace earlier results, which is otherwise refused.

        Returns
        -------
        list of Path
            The files that were written.
        """
        home = claim_output(folder, self.FILES, force=force)
        contents = dict(zip(self.FILES, self._contents(), strict=True))
        return write_files(self, home, contents, self._OUTDATES)


def stored_or_made(make: Callable[[Any], Value]) -> cached_property[Value]:
    """Declare a property that a loaded result has in `_stored`, and a fresh one makes."""

    @wraps(make)
    def get(result: Any) -> Any:
        return result._stored[make.__name__] if make.__name__ in result._stored else make(result)

    return cached_property(get)


@contextmanager
def saving_with(plots: Plots) -> Iterator[None]:
    """Make these plots a part of each save in the block, so that all of it succeeds or none.

    A command asks for this, since an analysis that writes its own folder cannot draw.
    """
    token = _PLOTS.set(plots)
    try:
        yield
    finally:
        _PLOTS.reset(token)


def write_files(
    result: Stored, home: Path, contents: Mapping[str, Any], outdated: Sequence[str] = ()
) -> list[Path]:
    """Write the contents by their names, all or none, and return the paths.

    An earlier file is removed where the content is None, lest it pass for this result's.
    """
    plots = _PLOTS.get() or {}
    with whole_folder(home, [*outdated, *plots, *contents]) as partial:
        checksums: dict[str, str] = {}
        for name, content in contents.items():
            if isinstance(content, Mapping):
                sums = {CHECKSUMS: checksums} if checksums else {}
                write_record({**content, **sums}, partial / name)
            elif content is not None:
                _write(content, partial / name)
                if result._READS_ITS_TABLES:
                    checksums[name] = checksum(partial / name)
        for name, plot in plots.items():
            plot(result, partial / name)
        written = [home / name for name in (*contents, *plots) if (partial / name).exists()]
    return written


def _write(content: pd.DataFrame | Graph | Iterator[bytes], path: Path) -> None:
    if isinstance(content, pd.DataFrame):
        write_table(content, path)
        return
    with whole_file(path) as partial, partial.open("wb") as file:
        if isinstance(content, Graph):
            # Through Python's file, which reports a full disk.
            content.save(file, fmt=path.suffix[1:])
        else:
            file.writelines(content)
