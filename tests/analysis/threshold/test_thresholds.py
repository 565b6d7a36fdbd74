import numpy as np
import pytest

import sirqs_gt as sq
from tests.graphs import graph_of


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"g": graph_of(2, [(0, 1)], directed=True)}, "a directed network"),
        ({"layers": "w"}, "a multiplex network"),
        ({"times": "w", "window": 1}, "a temporal network"),
        ({"rates": sq.Parameters(mu=np.ones(2))}, "differ between vertices"),
        ({"patrol": "degree"}, "another patrol"),
        ({"evasion": "nearest"}, "nearest"),
        ({"success": 0.5}, "success"),
        ({"start_step": 2}, "start late"),
        ({"end_step": 2}, "who leave"),
        ({"events": [sq.SetRates(1, mu=0)]}, "events"),
        ({"rates": sq.Parameters(background=0.1)}, "no state is free of it"),
        ({"spreaders": 1}, "spreaders would be ignored"),
        ({"steps": 1}, "steps would be ignored"),
    ],
)
def test_what_the_formulas_do_not_cover_is_refused(options, message):
    with pytest.raises(sq.SettingError, match=message):
        sq.threshold(**{"g": graph_of(2, [(0, 1)], w=[1.0]), "supervisors": 1, **options})
