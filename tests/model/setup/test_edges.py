import numpy as np
import pytest
from graph_tool import GraphView

import sirqs_gt as sq
from tests import reference
from tests.graphs import graph_of, random_edges, state_probabilities

EDGES = random_edges(50, 160)


BASE = graph_of(50, EDGES, weight=[1.0] * 160, layer=["all"] * 160, time=[7.0] * 160)


def run(g=BASE, **options):
    return sq.simulate(
        g, **{"supervisors": 6, "spreaders": 8, "steps": 12, "replicates": 4, "seed": 1, **options}
    )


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


@pytest.mark.parametrize("by_name", [True, False])
def test_a_view_may_hold_a_map_of_its_parent(by_name):
    g = graph_of(5, [(0, 1), (1, 2), (2, 3), (3, 4)])
    u = GraphView(g, efilt=np.array([0, 1, 1, 1], bool))
    u.ep["w"] = weights = g.new_ep("double", vals=[1e-9, 0.5, 0.25, 1])
    state = sq.SIRQSState(
        u, sq.Parameters(beta=1, xi=1), spreaders=[2], weights="w" if by_name else weights
    )
    state.iterate_sync()
    assert state.probability("I").a.tolist() == [0, 0.5, 0.92, 0.25, 0]


def heard_by_step(g, **options):
    """Return how much the middle of a path hears of its spreading ends, in each step."""
    heard = []

    def listen_afresh(state):
        heard.append(state.probability("I")[1])
        for name in "SIRQ":
            state.probability(name).a[:] = {"S": [0, 1, 0], "I": [1, 0, 1]}.get(name, 0)

    sq.simulate(
        g, sq.Parameters(beta=0.5, xi=1), spreaders=[0, 2], observer=listen_afresh, **options
    )
    return heard[1:]


def test_a_contact_counts_in_every_window_that_it_touches(tmp_path):
    (tmp_path / "met.csv").write_text("source,target,start,end\na,b,0,25\nb,c,18,19\nb,c,40,40\n")
    g = sq.load_network(tmp_path / "met.csv", times="start")
    assert heard_by_step(g, window=10) == [0.5, 0.75, 0.5, 0, 0.5]
    assert heard_by_step(g, window=10, end_times=False) == [0.5, 0.5, 0, 0, 0.5]
    for ends in (None, False):
        result = sq.simulate(g, window=10, end_times=ends)
        assert sq.repeat(result.record).densities.equals(result.densities)
    del result.record["settings"]["end_times"]  # As the first release wrote it.
    assert sq.repeat(result.record).densities.equals(result.densities)


def test_stamps_a_nanosecond_apart_stay_apart_and_a_window_over_all_is_pointed_out():
    g = graph_of(3, [(0, 1), (1, 2)])
    g.ep["t"] = g.new_ep("int64_t", vals=np.array([0, 2]) + 1_700_000_000 * 10**9)
    assert heard_by_step(g, times="t", window=1) == [0.5, 0, 0.5]
    with pytest.warns(sq.SIRQSWarning, match="span 2 in all, so a window of 3600"):
        assert heard_by_step(g, times="t", window=3600) == [0.75]
