"""How many supervisors each patrol needs for a control efficiency of 0.8."""

from __future__ import annotations

from collections.abc import Iterator

import sirqs_gt as sq
from benchmarks.timing import Row
from sirqs_gt.networks import dataset_is_local

# The matched patrol was designed on Caltech alone, and with other seeds.
HELD_OUT = (
    "polblogs",
    "football",
    "ba:n=1000,m=6,seed=7",
    "ws:n=1000,k=20,p=0.1,seed=7",
    "er:n=1000,p=0.02,seed=7",
    "celegansneural",
)
PATROLS = ["importance", "coordinated", "matched"]


def measure() -> Iterator[Row]:
    """Yield the rows."""
    for name in (["caltech"] if dataset_is_local("caltech") else []) + list(HELD_OUT):
        search = {"target_efficiency": 0.8, "max_replicates": 320, "seed": 2026}
        plan = sq.allocate(sq.load_network(name), patrol=PATROLS, spreaders=15, **search)
        found = [
            f"{patrol} **{row.fewest_supervisors}** ({row.too_few} too few)"
            for patrol, row in zip(PATROLS, plan.by_patrol.itertuples(), strict=True)
        ]
        yield f"`{name}`", ", ".join(found)
