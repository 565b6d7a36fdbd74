import numpy as np
import pytest

from tests.batches import batch_of, probabilities


@pytest.mark.parametrize("engine", ["mmca", "conditioned", "monte-carlo"])
def test_threads_within_a_run_change_nothing(threads_at_work, engine):
    random, count = np.random.default_rng(1), 40_000
    edges, states = random.integers(count, size=(4 * count, 2)), random.choice([0, 0, 0, 1], count)
    batches = [batch_of(count, edges, engine, states, range(100), threads=n) for n in (1, 3)]
    for batch in batches * 5:
        batch.step()
    assert np.array_equal(*map(probabilities, batches))
    assert np.array_equal(*(batch.population.totals() for batch in batches))
    assert np.array_equal(*(batch.supervisors.position for batch in batches))
    assert len(threads_at_work[1]) > 1
