"""What a sweep varies: each axis's values, and the labels under which results show them."""

from __future__ import annotations

import itertools
import math
import os
import re
from collections.abc import Iterable, Mapping
from numbers import Integral, Real
from typing import Any

from graph_tool import Graph

from sirqs_gt.analysis.parallel.variants import reusable, settings_of
from sirqs_gt.common.memory import RESULT_ROW_BYTES, require_memory
from sirqs_gt.errors import SettingError, suggest
from sirqs_gt.model.patrol.own_patrol import name_of
from sirqs_gt.model.setup.checks import is_list, number, whole_number
from sirqs_gt.model.setup.options import OPTIONS
from sirqs_gt.model.setup.parameters import Model, rates_of
from sirqs_gt.model.setup.start import PLACED_BY
from sirqs_gt.networks import load_network, reading_of

Axis = dict[Any, Any]  # Values by label. The labels of an axis are all numbers, or all text.
_FOR_ALL_CELLS = ("steps", "replicates", "seed", "containment")


def grid_of(axes: Mapping[str, Iterable[Any]]) -> list[dict[str, Any]]:
    """Return each cell's labels, the last axis changing fastest."""
    return [dict(zip(axes, each, strict=True)) for each in itertools.product(*axes.values())]


def read_axes(vary: Any, g: Graph | None, model: Model) -> dict[str, Axis]:
    """Check what is varied."""
    if not isinstance(vary, Mapping) or not vary:
        raise SettingError("vary must give values for at least one setting, as {'mu': [0.1, 0.2]}.")
    known = [
        *settings_of(model),
        "network",
        *(f"network.{name}" for name in _generator_parameters(g)),
    ]
    for name in vary:
        if name in _FOR_ALL_CELLS:
            raise SettingError(
                f"vary: {name} is the same for all cells. Run a sweep for each value."
            )
        if name not in known:
            near = suggest(f"network.{name}" if f"network.{name}" in known else str(name), known)
            raise SettingError(
                f"vary: {name!r} is not a rate, an option, supervisors, engine, network, or "
                f"network.NAME for a parameter of the network's generator.{near}"
            )
    if "network" in vary and any(name.startswith("network.") for name in vary):
        raise SettingError("vary: give several networks, or a generator's parameter, not both.")
    cells = math.prod(map(_length, vary.values()))
    require_memory(4 * RESULT_ROW_BYTES * cells, f"A sweep of {cells:,} cells")
    return {name: _read_axis(name, values, model) for name, values in vary.items()}


def _length(values: Any) -> int:
    """Return how many values an axis has, where that is known without reading them."""
    if isinstance(values, range):  # It may be too long for len.
        return max(0, -((values.start - values.stop) // values.step))
    return len(values) if is_list(values) else 1


def _read_axis(name: str, given: Any, model: Model) -> Axis:
    if isinstance(given, str | Graph) or not isinstance(given, Iterable):
        raise SettingError(f"vary: {name} needs a list of values, not {given!r}.")
    values = list(map(reusable, given.values() if isinstance(given, Mapping) else given))
    if isinstance(given, Mapping):
        labels: list[Any] = [str(label) for label in given]
    elif name in (rates := rates_of(model)):
        labels = values = [number(name, each, most=rates[name].most) for each in values]
    elif name == "supervisors" and all(isinstance(each, Integral) for each in values):
        labels = values = [whole_number(name, each) for each in values]
    elif _are_on_one_scale(name, values):
        labels = [int(each) if isinstance(each, Integral) else float(each) for each in values]
    else:
        labels = [_label(name, each) for each in values]
    if not labels or len(set(labels)) < len(labels):
        raise SettingError(f"vary: {name} needs at least one value, and none twice.")
    return dict(zip(labels, values, strict=True))


def _are_on_one_scale(name: str, values: list[Any]) -> bool:
    """Tell whether all are numbers, and no share of people stands beside a count."""
    if not all(isinstance(each, Real) and not isinstance(each, bool) for each in values):
        return False
    return name not in PLACED_BY or len({each < 1 for each in values if each}) < 2


def _label(name: str, value: Any) -> str:
    if isinstance(value, Graph) and (reading := reading_of(value)):
        return reading.name
    if is_list(value):
        return ", ".join(_label(name, each) for each in value) or "none"
    if callable(value):
        return name_of(value)
    text = "none" if value is None else str(value)
    if " at 0x" in text:  # An address would differ when the sweep is taken up again.
        raise SettingError(f"vary: the values of {name} need names. Give them as a dict.")
    return text


def is_cell_change(name: str, axis: Iterable[Any]) -> bool:
    """Tell whether a cell can make this axis's change itself, so that it needs no variants."""
    # Whatever is not an option, the engine or the network is a rate, perhaps a model's own.
    is_rate = name not in (*OPTIONS, "engine") and name.partition(".")[0] != "network"
    kind = int if name == "supervisors" else float if is_rate else ()
    return all(isinstance(label, kind) for label in axis)


def network_for(g: Graph | None, changes: Mapping[str, Any]) -> Graph:
    """Return the graph that a variant's `network` or `network.NAME` asks for."""
    chosen = changes.get("network", g)
    if "network" in changes and isinstance(chosen, str | os.PathLike):
        return load_network(chosen)
    parameters = {name[8:]: value for name, value in changes.items() if name.startswith("network.")}
    if not parameters:
        return chosen
    reading = reading_of(chosen)
    assert reading is not None
    kind = str(reading.source).partition(":")[0]
    spelled = (f"{name}={value}" for name, value in (_generator_parameters(g) | parameters).items())
    return load_network(f"{kind}:{','.join(spelled)}", **reading.options)


def _generator_parameters(g: Graph | None) -> dict[str, str]:
    reading = reading_of(g) if isinstance(g, Graph) else None
    generated = reading is not None and reading.format == "generator"
    return dict(re.findall(r"(\w+)=([^,]+)", str(reading.source))) if reading and generated else {}
