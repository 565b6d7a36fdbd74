"""The keyword options that every simulating function shares."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypedDict

from sirqs_gt.model.patrol.own_patrol import Scorer
from sirqs_gt.model.setup.start import Who


class OptionsButPatrol(TypedDict, total=False):
    """All `Options` but the patrol, of which `allocate` takes several."""

    spreaders: Who
    vigilant: Who
    spreader_placement: str
    vigilant_placement: str
    supervisor_placement: str
    evasion: str
    distance_sample: int | None
    success: float | Sequence[float]
    start_step: int | Sequence[int]
    weights: Any
    layers: Any
    layer_weights: Mapping[Any, float]
    beat_layers: Iterable[Any]
    times: Any
    window: float
    cycle: bool


class Options(OptionsButPatrol, total=False):
    """Keyword options of `SIRQSState`, `simulate`, `compare`, `allocate` and `sweep`.

    Attributes:
        spreaders: a count, a share (0.02 or "2%", the default), or a list of labels, indices or
            vertices. Counts go on distinct vertices, anew for each replicate.
        vigilant: likewise; none by default.
        spreader_placement: "random" (the default), or "degree" for the largest hubs.
        vigilant_placement: likewise.
        supervisor_placement: likewise, or "spreaders" to start on the spreaders first.
        patrol: "importance" (the paper's, and the default), "uniform", "degree", "coordinated",
            "matched", or a function of a `Neighbourhood`.
        evasion: c follows the "mean" distance to the supervisors (the default) or the "nearest".
        distance_sample: estimate the mean distance from this many supervisors of each component,
            drawn anew at each step. By default it is exact.
        success: the chance that a visit works, 1 by default. A list is dealt out in turn.
        start_step: the step at which supervisors appear, 0 by default. They first move in the
            step after it. A list is dealt out in turn.
        weights: an edge property map of weights in (0, 1], or its name. By default, the weights
            that `load_network` was asked for, if any; False for none.
        layers: likewise, for the layer of each edge of a multiplex network.
        layer_weights: a factor in [0, 1] for some or all layers, as {"work": 0.5}.
        beat_layers: the layers that supervisors walk; all by default.
        times: like `weights`, for the time of each contact of a temporal network.
        window: how long one step lasts, in the unit of `times`.
        cycle: whether to start the windows again after the last.
    """

    patrol: str | Scorer
