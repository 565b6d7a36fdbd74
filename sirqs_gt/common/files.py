"""Writing files so that each appears whole or not at all, and earlier results are kept."""

from __future__ import annotations

import fcntl
import os
import shutil
import uuid
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from sirqs_gt.errors import StorageError

PathLike = str | os.PathLike[str]


def flush_to_disk(descriptor: int) -> None:
    """Make what was written outlast a power cut. On macOS, fsync stops at the drive's cache."""
    with suppress(AttributeError, OSError):  # Not macOS, or not a file system that can.
        fcntl.fcntl(descriptor, getattr(fcntl, "F_FULLFSYNC"))  # noqa: B009
        return
    os.fsync(descriptor)


@contextmanager
def whole_file(path: PathLike) -> Iterator[Path]:
    """Yield a temporary path with the same suffix, which becomes `path` if the block succeeds."""
    target = Path(path).expanduser()
    partial = target.with_name(f".partial-{uuid.uuid4().hex[:8]}-{target.name}")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        yield partial
        with partial.open("rb") as written:
            flush_to_disk(written.fileno())
        partial.replace(target)
    except OSError as error:
        raise StorageError(f"Cannot write {target}: {error.strerror or error}.") from error
    finally:
        with suppress(OSError):
            partial.unlink()


@contextmanager
def whole_folder(home: Path, names: Sequence[str]) -> Iterator[Path]:
    """Yield an empty folder, whose files take the place of these in `home` if the block succeeds.

    A named file that the block does not write is removed. Other files in `home` are left alone.
    """
    claim_output(home, names, force=True)
    partial, is_new = home / f".partial-{uuid.uuid4().hex[:8]}", not home.exists()
    new, old = partial / "new", partial / "old"
    try:
        new.mkdir(parents=True)
        old.mkdir()
        yield new
        # The last name marks a result. It leaves first and comes last, so that not even a kill
        # leaves a mixture that opens.
        leaving = [(home / name, old / name) for name in names if os.path.lexists(home / name)]
        coming = [(new / name, home / name) for name in names if (new / name).exists()]
        _move_all([*reversed(leaving), *coming])
        shutil.rmtree(old, ignore_errors=True)
    except (OSError, StorageError) as error:
        cause = str(error).replace(str(new), str(home))
        if isinstance(error, OSError):
            cause = f"Cannot write to {home}: {error.strerror or error}."
        stranded = old.is_dir() and any(old.iterdir())
        left = f"The earlier files are in {old}." if stranded else "The folder is as it was."
        raise StorageError(f"{cause} {left}") from error
    finally:
        shutil.rmtree(new, ignore_errors=True)
        for emptied in (old, partial, *[home] * is_new):
            with suppress(OSError):
                emptied.rmdir()


def _move_all(moves: Sequence[tuple[Path, Path]]) -> None:
    """Rename each file, or else put back those that were renamed."""
    begun = []
    try:
        for source, target in moves:
            begun.append((source, target))
            source.replace(target)
    except BaseException:
        for source, target in reversed(begun):
            if not os.path.lexists(source):
                target.replace(source)
        raise


def write_text(path: PathLike, text: str) -> None:
    """Write UTF-8 text, whole or not at all."""
    with whole_file(path) as partial:
        partial.write_text(text, encoding="utf-8")


def claim_output(folder: PathLike, names: Iterable[str], *, force: bool) -> Path:
    """Check, before any work, that these files can be written and would replace nothing."""
    home = Path(folder).expanduser()
    nearest = next(place for place in (home, *home.absolute().parents) if os.path.lexists(place))
    if not nearest.is_dir():
        raise StorageError(f"Cannot write to {home}: {nearest} is not a folder.")
    if not os.access(nearest, os.W_OK):
        raise StorageError(f"Cannot write to {home}: no permission to write in {nearest}.")
    present = [name for name in names if (home / name).exists()]
    if folders := [name for name in present if (home / name).is_dir()]:
        raise StorageError(f"Cannot write {home / folders[0]}: a folder has that name. Move it.")
    if present and not force:
        raise StorageError(
            f"{home} already holds {', '.join(present)}. Choose another place, "
            "or replace what is there with --force (force=True)."
        )
    return home
