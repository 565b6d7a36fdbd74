"""A seed gives the numbers that it gave in earlier releases, on every stack."""

import json

import numpy as np
import pytest

from tests import seeded

STORED = json.loads(seeded.FILE.read_text())


@pytest.mark.parametrize("call", seeded.CALLS)
def test_a_seed_keeps_its_numbers(call):
    np.testing.assert_allclose(seeded.numbers(call), STORED[call], rtol=1e-12)
