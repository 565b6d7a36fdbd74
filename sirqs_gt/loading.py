"""`load_result`: a folder of results, as the object that wrote it."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from graph_tool import Graph

from sirqs_gt.analysis.allocate.result import Allocation
from sirqs_gt.analysis.compare.comparison import Comparison
from sirqs_gt.analysis.contrast.result import Contrast
from sirqs_gt.analysis.fit.forecasting import Forecast
from sirqs_gt.analysis.fit.result import Fit
from sirqs_gt.analysis.simulate.result import Result
from sirqs_gt.analysis.storage.record import read_record
from sirqs_gt.analysis.sweep.result import Sweep
from sirqs_gt.analysis.threshold.result import Threshold
from sirqs_gt.common.files import PathLike
from sirqs_gt.errors import SettingError, SIRQSError, StorageError
from sirqs_gt.paper import Reproduction

# By the file that marks each kind of folder.
_KINDS: dict[str, Any] = {
    "run.json": Result,
    "comparison.json": Comparison,
    "threshold.json": Threshold,
    "allocation.json": Allocation,
    "sweep.json": Sweep,
    "contrast.json": Contrast,
    "fit.json": Fit,
    "claims.md": Reproduction,
}
_WITH_VERTICES = (Result, Threshold, Fit)


def load_result(folder: PathLike, g: Graph | None = None) -> Any:
    """Open what a command or a `save` wrote, ready to print and plot without the network.

    Args:
        folder: the folder; or, where it holds several kinds of result, the record of one.
        g: the network, only to draw a `Result` on it, to have property maps, or to forecast.
    """
    path = Path(folder).expanduser()
    found = [path / name for name in _KINDS if (path / name).exists()] if path.is_dir() else [path]
    if len(found) > 1:
        names = ", ".join(file.name for file in found)
        raise StorageError(f"{path} holds several results. Give the path of one: {names}.")
    if not path.exists():
        raise StorageError(f"There is no folder {path}.")
    if not found or found[0].name not in _KINDS:
        raise StorageError(f"{path} holds no result: that would have one of {', '.join(_KINDS)}.")
    file, kind = found[0], _KINDS[found[0].name]
    if g is not None and kind not in _WITH_VERTICES:
        raise SettingError(f"g would be ignored: this {kind.__name__} holds nothing by vertex.")
    try:
        if kind is Reproduction:
            return Reproduction._load(file.parent)
        record = read_record(file, "run" if kind is Comparison else file.stem)
        kind = Forecast if "forecast_from" in record["settings"] else kind
        return kind._load(file.parent, record, g)
    except SIRQSError:
        raise
    except (LookupError, TypeError, ValueError, AttributeError) as error:
        raise StorageError(f"The result in {file.parent} is damaged ({error!r}).") from error
