"""`load_result` and `repeat`: a stored result again, from its folder or from its record."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from graph_tool import Graph

from sirqs_gt.analysis.repetition import check_given_again
from sirqs_gt.analysis.storage.folder import Folder, naming_damage
from sirqs_gt.analysis.storage.record import Record, check_record, read_json
from sirqs_gt.common.files import PathLike
from sirqs_gt.errors import SettingError, StorageError
from sirqs_gt.results.kinds import KINDS, Kind, Loaded, Repeated

_MARKERS = tuple(dict.fromkeys(kind.marker for kind in KINDS))


def load_result(folder: PathLike, g: Graph | None = None) -> Loaded:
    """Open what a command or a `save` wrote, ready to print and plot without the network.

    The tables are checked against the record. One that was cut short or changed is refused.

    Parameters
    ----------
    folder : str or path
        The folder or, where it holds several kinds of result, the record of one.
    g : Graph, optional
        The network. It is needed only to draw a `Result` on it, for property maps, or to forecast.

    Returns
    -------
    result
        An object of the class that wrote the folder, such as `Result`, `Sweep` or `Fit`. For a type
        checker, say which with ``isinstance``.

    Examples
    --------
    >>> import tempfile
    >>> import sirqs_gt as sq
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     files = sq.simulate(sq.load_network("karate"), seed=7).save(folder)
    ...     sq.load_result(folder).seed
    7
    """
    path = Path(folder).expanduser()
    file, *others = _markers_at(path)
    if others:
        names = ", ".join(each.name for each in (file, *others))
        raise StorageError(f"{path} holds several results. Give the path of one: {names}.")
    kinds = [kind for kind in KINDS if kind.marker == file.name]
    if not kinds:
        raise _no_result(path)
    if g is not None and not kinds[-1].by_vertex:
        name = kinds[-1].result.__name__
        raise SettingError(f"g would be ignored: this {name} holds no values for vertices.")
    with naming_damage(file.parent):
        stored = Folder(file, kinds[-1].result._FORMAT)
        return _marked(kinds, stored.record).result._load(stored, g)


def repeat(
    record: PathLike | Mapping[str, Any],
    g: Graph | None = None,
    *,
    threads: int | None = None,
    progress: bool | None = None,
    **again: Any,
) -> Repeated:
    """Run again what a record describes, and get the same numbers.

    Parameters
    ----------
    record : dict, str or path
        The `record` of a run, a contrast, a sweep, a phase diagram, an influence or a fit. Its file
        or its folder will also do.
    g : Graph, optional
        The network. By default it is loaded as the record says. One that differs is refused.
    threads, progress
        These are as in `simulate`.
    **again
        What a record cannot hold, under its option's name: your own `patrol` or `observer`, or an
        edge property map that had no name in its graph.

    Returns
    -------
    result
        A new result of the same class.

    Examples
    --------
    >>> import sirqs_gt as sq
    >>> first = sq.simulate(sq.load_network("karate"), supervisors=3, engine="monte-carlo")
    >>> sq.repeat(first.record).densities.equals(first.densities)
    True
    """
    if isinstance(record, Mapping):
        found, origin = record, "This"
    else:
        file = _markers_at(Path(record).expanduser())[0]
        if file != Path(record).expanduser():
            _check_repeats([kind for kind in KINDS if kind.marker == file.name][-1])
        found, origin = read_json(file), str(file)
    named = found.get("format") if isinstance(found, Mapping) else None
    kinds = [kind for kind in KINDS if named == f"sirqs-{kind.result._FORMAT}"]
    checked = check_record(found, kinds[0].result._FORMAT if kinds else "run", origin)
    if not isinstance(record, Mapping):  # A fit's observations may lie beside its record.
        checked["folder"] = file.parent
    repeater = _check_repeats(_marked(kinds, checked))
    with naming_damage(origin):
        check_given_again(checked, again)
    return repeater(checked, g, again, {"threads": threads, "progress": progress})


def _check_repeats(kind: Kind) -> Any:
    if kind.repeat is None:
        name = kind.result.__name__.lower()
        raise StorageError(
            f"The record of this {name} does not hold all that made it, so it cannot be repeated. "
            "Make it again with the same call and seed."
        )
    return kind.repeat


def _markers_at(path: Path) -> list[Path]:
    """Return the files that mark results in a folder, or the one file that was named."""
    if not path.exists():
        raise StorageError(f"There is no folder or record {path}.")
    if not path.is_dir():
        return [path]
    if found := [path / name for name in _MARKERS if (path / name).exists()]:
        return found
    raise _no_result(path)


def _no_result(path: Path) -> StorageError:
    return StorageError(
        f"{path} holds no result, as it has none of the files {', '.join(_MARKERS)}."
    )


def _marked(kinds: list[Kind], record: Record) -> Kind:
    return next(k for k in kinds if k.marked_by is None or k.marked_by in record["settings"])
