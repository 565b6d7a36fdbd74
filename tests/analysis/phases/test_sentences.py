import numpy as np
import pandas as pd
import pytest

from sirqs_gt.analysis.phases.sentences import describe


def said(values, densities, axis="beta", **more):
    densities = np.maximum(densities, 0)
    columns = {"steady_I": densities, "steady_I_low": densities, "takes_off_high": 1.0}
    columns |= {"phase": np.where(densities > 0, "spreads", "dies")}
    columns |= {"vertices": 100_000, "few": 5, "typical_start": True}
    return " ".join(describe(pd.DataFrame({axis: values, **columns, **more}), [axis]))


@pytest.mark.parametrize("factor", [1.01, 1.1, 1.5, 2, 10])
@pytest.mark.parametrize("offset", [0.01, 0.5, 1])
def test_a_continuous_rise_is_no_jump_on_any_grid(factor, offset):
    betas = 0.01 * factor ** (np.arange(-2.0, 3) + offset)
    assert "density jumps" not in said(betas, 1 - 0.01 / betas)


def test_a_fine_grid_tells_a_jump_from_a_rise_in_either_direction():
    values = np.array([0.09, 0.1, 0.11, 0.12, 0.13])
    assert "does not jump" in said(values, 1 - 0.1 / values)
    assert said(values, [0, 0, 0.2, 0.23, 0.25]) == (
        "The rumor dies from beta 0.09 to 0.1 and spreads from beta 0.11 to 0.13. The density "
        "jumps from 0 to 0.2 between beta 0.1 and 0.11."
    )
    assert "jumps from 0 to 0.2 between mu 0.12 and 0.11" in said(
        values, [0.25, 0.23, 0.2, 0, 0], "mu"
    )
    assert "more values" in said([0.01, 0.11, 0.12], [0, 0.2, 0.21])


def test_a_band_that_chance_explains_is_not_called_bistable():
    row = {"phase": ["dies", "depends on start", "spreads"], "takes_off_high": [0.17, 0.17, 1]}
    assert "Chance alone" in said([0.1, 0.11, 0.12], [0, 0.02, 0.04], **row)
    assert "is bistable" in said([0.1, 0.11, 0.12], [0, 0.2, 0.22], **row)
