"""The extensions through the public options. The kernels' tests hold them to the NumPy twin."""

import numpy as np
import pytest

import sirqs_gt as sq
from sirqs_gt.model.setup.parameters import VERTEX_RATES
from tests import reference
from tests.graphs import ENGINES, graph_of, random_edges, state_probabilities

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


@pytest.mark.parametrize("directed", [False, True])
def test_layers_times_and_weights_together_equal_the_twin(directed):
    random = np.random.default_rng(2)
    weights, layers, times = (
        random.uniform(0.1, 1, 160),
        np.arange(160) % 3,
        100 + random.uniform(0, 40, 160),
    )
    times[0] = 100
    g = graph_of(
        50,
        EDGES,
        directed,
        weight=weights,
        layer=np.take(["a", "b", "c"], layers).tolist(),
        time=times,
    )
    state = sq.SIRQSState(
        g,
        supervisors=6,
        spreaders=8,
        seed=1,
        weights="weight",
        layers="layer",
        times="time",
        window=10,
        layer_weights={"b": 0.5, "c": 0},
        beat_layers=["a", "c"],
    )
    factors, windows = np.take([1, 0.5, 0], layers), ((times - 100) // 10).astype(int)
    twin = reference.Model(
        reference.scenes(50, EDGES, weights * factors, layers, windows, layers != 1, directed)
    )
    for time in range(4):
        p, before = state_probabilities(state), state.positions
        state.iterate_sync()
        expected = twin.next_probabilities("mmca", p, before, state.positions, time)
        assert np.abs(state_probabilities(state) - expected).max() < 1e-12
    with pytest.raises(sq.SettingError, match=r"last 4 windows.*--cycle"):
        state.iterate_sync()


def test_the_rumor_follows_arrows_and_time():
    sure = {"rates": sq.Parameters(beta=1, xi=1, mu=0), "spreaders": [1]}
    path = [(0, 1), (1, 2), (2, 3)]
    assert sq.simulate(graph_of(4, path, directed=True), **sure).vertices["I"].tolist() == [
        0,
        1,
        1,
        1,
    ]
    timed = sq.simulate(graph_of(4, path, t=[0.0, 0.3, 0.1]), times="t", window=0.1, **sure)
    assert timed.densities["I"].tolist() == [0.25, 0.5, 0.5, 0.5, 0.75]


def test_unknown_layers_and_missing_windows_are_refused():
    with pytest.raises(sq.SettingError, match=r"no layer 'work'. The layers are all"):
        run(layers="layer", beat_layers=["work"])
    with pytest.raises(sq.SettingError, match="--window"):
        run(times="time")


def test_late_supervisors_are_absent_until_they_start():
    late, none = run(start_step=5).densities, run(supervisors=0).densities
    assert late[late.step <= 5].equals(none[none.step <= 5])
    assert (late[late.step == 6]["I"] < none[none.step == 6]["I"]).all()


@pytest.mark.parametrize(
    ("engine", "built_in", "own"),
    [
        ("mmca", "importance", lambda view: view.importance),
        ("mmca", "degree", lambda view: view.degree),
        ("monte-carlo", "uniform", lambda view: np.zeros(len(view.neighbours))),
        ("monte-carlo", "coordinated", lambda view: view.importance * ~view.taken),
    ],
)
def test_a_function_can_be_any_built_in_patrol(engine, built_in, own):
    ours, theirs = (run(engine=engine, patrol=each).densities for each in (built_in, own))
    assert np.abs(ours - theirs).to_numpy().max() < 1e-12


@pytest.mark.parametrize("engine", ["mmca", "monte-carlo"])
def test_what_a_patrol_sees(engine):
    seen = []

    def looking(view):
        assert view.vertex == start[view.supervisor]
        assert set(view.neighbours) == set(BASE.get_all_neighbors(view.vertex)) - {view.vertex}
        assert np.array_equal(view.probability("I"), state.probability("I").a[view.neighbours])
        assert np.array_equal(view.confrontation, state.confrontation.a[view.neighbours])
        assert view.visited[np.isin(view.neighbours, start)].all()
        seen.append((view.step, view.supervisor))
        return view.degree

    state = sq.SIRQSState(BASE, supervisors=3, spreaders=20, engine=engine, patrol=looking, seed=1)
    start = state.positions
    state.iterate_sync()
    assert seen == [(1, 0), (1, 1), (1, 2)]


@pytest.mark.parametrize(
    "bad", [lambda v: -v.degree, lambda v: 1.0, lambda v: None, lambda v: v.degree * np.nan]
)
def test_bad_scores_are_refused(bad):
    state = sq.SIRQSState(BASE, supervisors=3, patrol=bad, seed=1)
    with pytest.raises(sq.SettingError, match="must return a finite score"):
        state.iterate_sync()
    with pytest.raises(sq.SIRQSError, match="middle of a step"):
        state.iterate_sync()


def test_an_observer_sees_each_step_and_can_stop_a_replicate():
    seen = []

    def observer(state):
        seen.append((state.replicate, state.step, state.densities["I"]))
        return state.replicate == 1 and state.step == 3

    observed, plain = (
        run(engine="monte-carlo", observer=observer),
        run(engine="monte-carlo").densities,
    )
    expected = plain[(plain.replicate != 1) | (plain.step <= 3)].reset_index(drop=True)
    assert observed.densities.equals(expected)
    assert seen == list(expected[["replicate", "step", "I"]].itertuples(index=False, name=None))
    assert observed.outcomes["final_I"][1] == seen[16][2]


def test_published_patrol_densities_on_caltech(published):
    g = sq.load_network(published("socfb-Caltech36.mtx"))
    for patrol, value in {
        "uniform": 0.43,
        "degree": 0.44,
        "importance": 0.29,
        "coordinated": 0.10,
    }.items():
        finals = run(
            g,
            engine="monte-carlo",
            supervisors=60,
            spreaders=15,
            steps=34,
            replicates=100,
            patrol=patrol,
        ).outcomes["final_I"]
        # The values are means of 12 runs, to two decimals.
        assert abs(finals.mean() - value) < 0.005 + 3 * finals.std() * np.sqrt(1 / 12 + 1 / 100)


@pytest.mark.parametrize(
    ("file", "reading", "options", "steps"),
    [
        ("polblogs.gml", {"directed": True}, {}, 34),
        (
            "CS-Aarhus_multiplex.edges",
            {"layers": 1},
            {"layer_weights": {2: 0.5}, "beat_layers": [1, 5]},
            34,
        ),
        ("detailed_list_of_contacts_Hospital.dat_.gz", {"times": 1}, {"window": 3600}, 97),
        ("out.opsahl-ucsocial", {"times": 4, "directed": True}, {"window": 7 * 86400}, 28),
    ],
)
def test_supervisors_help_on_published_rich_networks(published, file, reading, options, steps):
    g = sq.load_network(published(file), **reading)
    common = {"engine": "monte-carlo", "spreaders": 0.2, "replicates": 40, "seed": 1, **options}
    alone, supervised = (sq.simulate(g, supervisors=share, **common).curves() for share in (0, 0.2))
    assert len(alone) == steps + 1
    assert (supervised["I_high"] < alone["I_low"]).any()
