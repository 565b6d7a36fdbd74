"""The extensions through the public options. The kernels' tests hold them to the NumPy twin."""

import pytest

import sirqs_gt as sq
from sirqs_gt.model.setup.parameters import VERTEX_RATES
from tests.graphs import ENGINES, graph_of, random_edges

EDGES = random_edges(50, 160)


BASE = graph_of(50, EDGES, weight=[1.0] * 160, layer=["all"] * 160, time=[7.0] * 160)


AS_MAPS = {name: BASE.new_vp("double", val=getattr(sq.Parameters(), name)) for name in VERTEX_RATES}


AT_DEFAULT = {
    "weights": {"weights": "weight"},
    "rate maps": {"rates": sq.Parameters(**AS_MAPS)},
    "own w_p": {"rates": sq.Parameters(w_p=[0.85] * 6)},
    "success and start": {"success": [1, 1], "start_step": [0, 0]},
    "patrol and evasion": {"patrol": "importance", "evasion": "mean"},
    "one layer": {"layers": "layer", "layer_weights": {"all": 1}, "beat_layers": ["all"]},
    "one window": {"times": "time", "window": 1, "cycle": True},
    "both ways": {"g": graph_of(50, EDGES + [edge[::-1] for edge in EDGES], directed=True)},
}


def run(g=BASE, **options):
    return sq.simulate(
        g, **{"supervisors": 6, "spreaders": 8, "steps": 12, "replicates": 4, "seed": 1, **options}
    )


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("name", AT_DEFAULT)
def test_each_extension_at_its_default_is_the_base_model(engine, name):
    assert run(engine=engine, **AT_DEFAULT[name]).densities.equals(run(engine=engine).densities)


def test_late_supervisors_are_absent_until_they_start():
    late, none = run(start_step=5).densities, run(supervisors=0).densities
    assert late[late.step <= 5].equals(none[none.step <= 5])
    assert (late[late.step == 6]["I"] < none[none.step == 6]["I"]).all()
