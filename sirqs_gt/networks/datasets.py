"""Networks by name: graph-tool's collection, and the catalogue of those fetched on first use."""

from __future__ import annotations

import hashlib
import json
import os
import tempfile
from functools import cache
from importlib import resources
from pathlib import Path
from typing import Any

import numpy as np

from sirqs_gt.common.compat import graph_tool
from sirqs_gt.common.files import whole_file
from sirqs_gt.common.text import printable
from sirqs_gt.errors import NetworkError, StorageError, notify, suggest
from sirqs_gt.networks.build import build_graph
from sirqs_gt.networks.formats import read_file
from sirqs_gt.networks.formats.gt import from_graph
from sirqs_gt.networks.messages import ReadError, quoted
from sirqs_gt.networks.options import ReadOptions
from sirqs_gt.networks.raw import RawNetwork

_TIMEOUT_SECONDS = 30


@cache
def catalogue() -> dict[str, dict[str, Any]]:
    """Return each data set's source, credit and fingerprint."""
    return json.loads(resources.files(__package__).joinpath("catalogue.json").read_text("utf-8"))


def names() -> list[str]:
    """Return every name that `load_network` knows."""
    from graph_tool import collection

    return [*catalogue(), *collection.descriptions]


def find_name(text: str) -> str | None:
    """Return the data set of this name, in any case."""
    return next((name for name in names() if name.lower() == text.lower()), None)


def dataset_is_local(name: str) -> bool:
    """Tell whether a named network can be loaded with no download."""
    known = find_name(name)
    if known is None:
        raise NetworkError(f"There is no data set {quoted(name)}.{suggest(name, names())}")
    if known not in catalogue():
        return True
    try:
        return _users_copy(known) is not None or _cached_copy(known) is not None
    except ReadError:
        return False


def read_dataset(name: str) -> RawNetwork:
    """Read a named network: from $SIRQS_DATA, else from the cache, else from its publisher."""
    if name not in catalogue():
        from graph_tool import collection

        # Not collection.data, which hands every caller the same graph to change.
        raw = from_graph(graph_tool.load_graph(collection.get_data_path(name)))
        raw.facts["format"] = "graph-tool collection"
        return raw
    found = _users_copy(name) or _cached_copy(name) or _download(name)
    # Every copy gives the same graph and the same reading, whatever else its file holds.
    labels = np.arange(1, len(found.labels) + 1)
    return RawNetwork(labels, found.edges, directed=False, facts={"format": "data set"})


def fingerprint(raw: RawNetwork) -> str:
    """Return the SHA-256 of the sorted pairs u < v of vertex indices, as little-endian int64."""
    pairs = np.unique(np.sort(raw.edges, axis=1), axis=0)
    return hashlib.sha256(pairs.astype("<i8").tobytes()).hexdigest()


def cache_file(name: str) -> Path:
    """Return where a download is kept: in $SIRQS_CACHE, else in the user's cache folder."""
    if folder := os.environ.get("SIRQS_CACHE"):
        return Path(os.path.expanduser(folder)) / f"{name}.gt"
    import pooch

    return Path(pooch.os_cache("sirqs_gt")) / f"{name}.gt"


def _read_checked(name: str, path: Path) -> RawNetwork:
    entry = catalogue()[name]
    raw = read_file(path, ReadOptions())
    if len(raw.labels) != entry["vertices"] or fingerprint(raw) != entry["edge_set_sha256"]:
        raise ReadError(
            f"it is another network than {name}, which has {entry['vertices']:,} vertices and "
            f"{entry['edges']:,} edges: the edge sets differ."
        )
    return raw


def _users_copy(name: str) -> RawNetwork | None:
    folder = os.environ.get("SIRQS_DATA")
    for file in catalogue()[name]["files"] if folder else ():
        path = Path(os.path.expanduser(folder or "")) / file
        if os.path.isfile(path):
            try:
                return _read_checked(name, path)
            except ReadError as error:
                raise ReadError(f"{error.within(str(path))} Replace or remove that file.") from None
    return None


def _cached_copy(name: str) -> RawNetwork | None:
    path = cache_file(name)
    try:
        return _read_checked(name, path) if os.path.isfile(path) else None
    except ReadError:
        notify(printable(f"The cached copy {path} is damaged, and is not used."))
        return None


def _download(name: str) -> RawNetwork:
    import pooch

    entry = catalogue()[name]
    archive = entry["url"].rpartition("/")[2]
    mirror = os.environ.get("SIRQS_MIRROR")
    url = f"{mirror.rstrip('/')}/{archive}" if mirror else entry["url"]
    notify(printable(f"Downloading {name} from {url}. Please cite: {entry['credit']}"))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / archive
        try:
            # The publisher gives no checksum of the archive, so the edge set is checked instead.
            pooch.HTTPDownloader(timeout=_TIMEOUT_SECONDS)(url, str(path), None)
            raw = _read_checked(name, path)
        except (OSError, ValueError) as error:
            cause = error if isinstance(error, ReadError) else f"{_network_failure(error)}."
            raise ReadError(
                f"the download from {url} failed: {cause} Get {archive} another way, put it in "
                "a folder, and set SIRQS_DATA to that folder."
            ) from None
    try:
        with whole_file(cache_file(name)) as partial, partial.open("wb") as out:
            build_graph(raw, ReadOptions())[0].save(out, fmt="gt")
    except StorageError as error:
        notify(printable(f"{error} It will be downloaded again; set SIRQS_CACHE to keep it."))
    return raw


def _network_failure(error: Exception) -> str:
    status = getattr(getattr(error, "response", None), "status_code", None)
    if status:
        return f"the server answered {status}"
    return f"the server could not be reached, or its answer was cut short ({type(error).__name__})"
