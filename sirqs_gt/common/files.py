"""Writing files so that each appears whole or not at all, and earlier results are kept."""

from __future__ import annotations

import fcntl
import os
import uuid
from collections.abc import Iterable, Iterator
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
    if present and not force:
        raise StorageError(
            f"{home} already holds {', '.join(present)}. Choose another place, "
            "or replace what is there with --force (force=True)."
        )
    return home
