"""The doctor's stored values are the reference's. Running this module writes them."""

import json
from pathlib import Path

import numpy as np

import sirqs_gt as sq
from tests import reference
from tests.graphs import graph_of

FILE = Path(sq.__file__).with_name("doctor") / "exact.json"
CASE = {
    "edges": [[0, 1], [0, 2], [1, 2], [2, 3], [3, 4]],
    "rates": {"beta": 0.7, "theta": 0.4, "mu": 0.2, "gamma1": 0.3, "gamma2": 0.5, "xi": 1.1},
    "options": {"spreaders": [0, 3], "vigilant": [1], "supervisors": [2], "steps": 3, "seed": 1},
}


def exact_values():
    states, options = [1, 3, 0, 1, 0], dict(CASE["options"])
    steps, model = (
        options.pop("steps"),
        reference.Model(reference.scenes(5, CASE["edges"]), **CASE["rates"]),
    )
    values = {"monte-carlo": model.exact_chain(states, options["supervisors"], steps)[-1]}
    for engine in ("mmca", "conditioned"):
        # The package supplies only the supervisor's random path.
        run = sq.SIRQSState(
            graph_of(5, CASE["edges"]), sq.Parameters(**CASE["rates"]), engine=engine, **options
        )
        p = reference.certain(states)
        for time in range(steps):
            before = run.positions.tolist()
            run.iterate_sync()
            p = model.next_probabilities(engine, p, before, run.positions.tolist(), time)
        values[engine] = p
    return {engine: p.tolist() for engine, p in values.items()}


def test_the_stored_values_are_the_references():
    stored = json.loads(FILE.read_text())
    assert stored.items() >= CASE.items()
    for engine, p in exact_values().items():
        np.testing.assert_allclose(stored[engine], p, atol=1e-14)


if __name__ == "__main__":
    entries = (f"{json.dumps(k)}: {json.dumps(v)}" for k, v in {**CASE, **exact_values()}.items())
    FILE.write_text("{\n" + ",\n".join(entries) + "\n}\n")
