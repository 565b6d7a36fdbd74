"""The three engines. They differ in their population here, and in their walk in `patrols`."""

from __future__ import annotations

from typing import Final, Literal

from sirqs_gt.model.spreading.mean_field import MeanField
from sirqs_gt.model.spreading.monte_carlo import MonteCarlo

Engine = Literal["mmca", "conditioned", "monte-carlo"]
MMCA: Final = "mmca"
CONDITIONED: Final = "conditioned"
MONTE_CARLO: Final = "monte-carlo"

Population = MeanField | MonteCarlo
ENGINES: dict[str, type[MeanField] | type[MonteCarlo]] = {
    MMCA: MeanField,
    CONDITIONED: MeanField,
    MONTE_CARLO: MonteCarlo,
}
