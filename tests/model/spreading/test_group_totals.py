import numpy as np
import pandas as pd
import pytest

import sirqs_gt as sq
from tests.graphs import ENGINES


@pytest.mark.parametrize("engine", ENGINES)
def test_group_curves_are_what_an_observer_counts_and_sum_to_the_whole(engine):
    g = sq.load_network("ba:n=5000,m=3,seed=1")  # More than one block of vertices.
    groups, seen = np.arange(5000) ** 2 % 7, []
    options = {"engine": engine, "groups": groups, "supervisors": 20, "steps": 6, "replicates": 2}
    options.update(events=[sq.SetState(2, "Q", "30%")], seed=1)

    def count(state):
        p = pd.DataFrame({name: np.array(state.probability(name).a) for name in "SIRQ"})
        seen.append(p.groupby(groups).mean())

    result = sq.simulate(g, **options)
    assert sq.simulate(g, observer=count, **options).group_densities.equals(result.group_densities)
    by_group = result.group_densities
    assert list(by_group.columns) == ["replicate", "step", "group", "S", "I", "R", "Q"]
    assert np.allclose(by_group[list("SIRQ")], pd.concat(seen), rtol=0, atol=1e-12)
    sizes = by_group["group"].map(result.group_outcomes.groupby("group")["size"].first())
    weighted = by_group[list("SIRQ")].mul(sizes / 5000, axis=0)
    whole = weighted.groupby([by_group.replicate, by_group.step]).sum()
    assert np.allclose(whole, result.densities[list("SIRQ")], rtol=0, atol=1e-12)
    peaks = by_group.groupby(["replicate", "group"])["I"].max()
    assert result.group_outcomes.peak_I.tolist() == peaks.tolist()
    assert sq.repeat(result.record).group_densities.equals(by_group)
