import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import sirqs_gt as sq
from sirqs_gt.model.runtime.randomness import TOP_BITS
from sirqs_gt.model.setup.parameters import VERTEX_RATES
from sirqs_gt.model.spreading.law import law_of
from sirqs_gt.model.spreading.screening import Screen
from tests import reference


def bounds_of(rates, count):
    return Screen(law_of(rates, count), rates.xi).bounds(1.0).reshape(-1, 16) / 2.0**TOP_BITS


@given(st.data())
def test_no_vertex_is_likelier_to_change_than_its_bound(data):
    """The reference knows every term, so one that the bounds leave out fails here."""
    chance = st.floats(0, 1)
    count, heard = data.draw(st.sampled_from([(2, 1), (8, 0), (8, 5), (301, 300)]))
    rates = {
        name: np.resize(data.draw(st.lists(chance, min_size=1, max_size=3)), count)
        for name in VERTEX_RATES
    }
    rates["xi"] *= 2
    weights = np.full(count - 1, data.draw(st.sampled_from([1, 0.5])))
    twin = reference.Model(
        reference.scenes(count, [(0, leaf) for leaf in range(1, count)], weights), **rates
    )
    bounds = bounds_of(sq.Parameters(**rates), count)
    for state in range(4):
        p = reference.certain([state, *[1] * heard, *[0] * (count - 1 - heard)])
        stays = twin.next_probabilities("monte-carlo", p, [], [], 0)[state, 0]
        assert 1 - stays <= bounds[min(heard, len(bounds) - 1), state]


def test_the_bounds_are_tight_for_equal_people():
    bounds = bounds_of(sq.Parameters(background=0.1), 1)
    q_s, q_q = 1 - 0.9 * 0.88**2, 1 - (1 - 0.1 / 3) * 0.96**2
    assert bounds[2, :4] == pytest.approx([q_s, 0.08, 0.18, 1 - 0.97 * (1 - q_q)], abs=1e-8)
