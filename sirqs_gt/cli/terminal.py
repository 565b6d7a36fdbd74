"""What the commands say, and where they put their files."""

from __future__ import annotations

import hashlib
import json
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any

from sirqs_gt.common.files import claim_output
from sirqs_gt.errors import SettingError, StorageError

RESULTS_HOME = Path("sirqs-results")


def tell(message: str) -> None:
    """Print a notice on stderr. Control characters, which a label could bring, are spelled out."""
    plain = (each if each.isprintable() else ascii(each)[1:-1] for each in message)
    print("".join(plain), file=sys.stderr)


def print_json(values: dict[str, Any]) -> None:
    """Print a result for programs to read."""
    print(json.dumps(values, indent=1, allow_nan=False))


@contextmanager
def output_folder(
    given: dict[str, Any], command: str, names: Iterable[str]
) -> Iterator[tuple[Path, bool]]:
    """Take --out and --force, check before any work, and yield both. By default, a new folder."""
    force = given.pop("force", False)
    if "out" in given:
        yield claim_output(given.pop("out"), names, force=force), force
        return
    folder = _reserve(claim_output(RESULTS_HOME, [], force=False), command)
    try:
        yield folder, force
    finally:
        with suppress(OSError):  # Only a folder that has stayed empty is removed.
            folder.rmdir()
            RESULTS_HOME.rmdir()


def _reserve(home: Path, command: str) -> Path:
    """Make the next numbered folder at once, so that commands run side by side get one each."""
    number = 1
    while True:
        try:
            (home / f"{command}-{number}").mkdir(parents=True)
        except FileExistsError:
            number += 1
        except OSError as error:
            raise StorageError(f"Cannot write to {home}: {error.strerror}.") from error
        else:
            return home / f"{command}-{number}"


def lasting_folder(command: str, given: Mapping[str, Any]) -> Path:
    """Name a folder by the command's options, so that the same command finds it again."""
    settings = sorted(
        each for each in given.items() if each[0] not in ("threads", "scheduler", "force")
    )
    return RESULTS_HOME / f"{command}-{hashlib.sha256(repr(settings).encode()).hexdigest()[:8]}"


@contextmanager
def carrying_on(parts: str, folder: Path) -> Iterator[None]:
    """Say after Ctrl-C that nothing finished is lost."""
    try:
        yield
    except KeyboardInterrupt:
        tell(f"The finished {parts} are kept for {folder}. The same command carries on from them.")
        raise


def output_file(path: Path, *, force: bool) -> Path:
    """Check, before any work, that a file can be written."""
    return claim_output(path.parent, [path.name], force=force) / path.name


def report_files(paths: Iterable[Path]) -> None:
    """Say where the results are."""
    tell(f"Wrote {', '.join(map(str, paths))}")


def files_of(result: Any) -> list[str]:
    """Return the names of the files that a command can write for a class of result."""
    from sirqs_gt.results.kinds import kind_of

    return [*result.FILES, *kind_of(result).plots]


@contextmanager
def with_plots(result: type, **options: Any) -> Iterator[None]:
    """Save the plots of a class of result along with its files, wherever the block saves one."""
    from sirqs_gt.analysis.storage.saving import saving_with
    from sirqs_gt.results.kinds import kind_of

    def write(plot: Callable[..., Any], saved: Any, path: Path) -> None:
        try:
            if drawn := plot(saved, **options):
                drawn.save(path)
        except SettingError as error:  # Too much for one page. The work itself is done.
            tell(f"Note: there is no plot {path.name}. {error}")

    with saving_with({name: partial(write, plot) for name, plot in kind_of(result).plots.items()}):
        yield


def save(result: Any, folder: Path, force: bool) -> None:
    """Write a result with its plots, and say where."""
    with with_plots(type(result)):
        report_files(result.save(folder, force=force))


def report(result: Any, folder: Path, force: bool) -> None:
    """Print a result, and save it."""
    print(result)
    save(result, folder, force)


def report_job(result: Any, folder: Path) -> None:
    """Say where the tables and plots are of a result that wrote its own folder."""
    paths = (folder / name for name in files_of(type(result)) if name not in result.FILES[-2:])
    report_files(path for path in paths if path.expanduser().exists())
