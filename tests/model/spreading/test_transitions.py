import numpy as np
import pytest
from scipy import stats

import sirqs_gt as sq
from tests.graphs import graph_of

G = sq.load_network("football")


RUN = {
    "engine": "monte-carlo",
    "supervisors": 8,
    "spreaders": [0, 1, 2],
    "replicates": 3,
    "seed": 1,
}


@pytest.fixture(scope="module")
def result():
    return sq.simulate(G, transitions=True, **RUN)


def test_recording_does_not_change_the_run(result):
    assert result.densities.equals(sq.simulate(G, **RUN).densities)


@pytest.mark.parametrize(("vertices", "replicates"), [(5000, 20), (40_000, 1)])
def test_the_log_is_the_same_at_any_number_of_threads(vertices, replicates, threads_at_work):
    g, (stepping, in_kernels) = sq.load_network(f"ba:n={vertices},m=3,seed=1"), threads_at_work
    options = {
        "engine": "monte-carlo",
        "transitions": True,
        "supervisors": 9,
        "steps": 6,
        "seed": 1,
    }
    shared = sq.simulate(g, replicates=replicates, threads=3, **options).transitions
    assert len(stepping if replicates > 1 else in_kernels) > 1
    assert shared.equals(sq.simulate(g, replicates=replicates, threads=1, **options).transitions)


def test_the_table_replays_the_run(result):
    history, names = {}, list(G.vp.name)

    def keep(state):
        history[state.replicate, state.step] = state.get_state().a.copy(), state.occupancy.a.copy()

    observed = sq.simulate(G, observer=keep, transitions=True, **RUN)
    assert observed.transitions.equals(result.transitions)
    changes = sum((history[r, t][0] != history[r, t - 1][0]).sum() for r, t in history if t)
    assert len(result.transitions) == changes
    for replicate, step, name, old, new, cause, source in result.transitions.to_numpy():
        (before, _), (after, occupancy) = history[replicate, step - 1], history[replicate, step]
        vertex = names.index(name)
        assert ("SIRQ"[before[vertex]], "SIRQ"[after[vertex]]) == (old, new)
        assert (cause == "supervision") == (occupancy[vertex] > 0 and old in "SI")
        assert (cause == "rumor") == (new == "I") == isinstance(source, str)
        if cause == "rumor":
            assert before[names.index(source)] == 1
            assert G.edge(names.index(source), vertex) is not None


def test_credit_goes_by_each_spreaders_rate():
    g = graph_of(3, [(0, 2), (1, 2)], w=[0.9, 0.2])
    options = {"weights": "w", "spreaders": [0, 1], "steps": 1, "replicates": 5000, "seed": 1}
    table = sq.simulate(
        g, sq.Parameters(beta=1, xi=1), engine="monte-carlo", transitions=True, **options
    ).transitions
    sources = table.source.dropna()
    share = np.log(0.1) / (np.log(0.1) + np.log(0.8))
    assert stats.binomtest((sources == "0").sum(), len(sources), share).pvalue > 0.001


def test_a_visit_that_may_fail_shares_the_credit_with_mu():
    options = {
        "supervisors": 1,
        "spreaders": 1,
        "success": 0.3,
        "steps": 1,
        "replicates": 5000,
        "seed": 1,
    }
    table = sq.simulate(
        graph_of(1), sq.Parameters(mu=0.5), engine="monte-carlo", transitions=True, **options
    ).transitions
    for cause, chance in {"supervision": 0.3, "spontaneous": 0.35}.items():
        assert stats.binomtest((table.cause == cause).sum(), 5000, chance).pvalue > 0.001


def test_the_background_takes_credit_by_its_rate():
    rates, runs = sq.Parameters(beta=0.5, xi=1, background=0.2), 20_000
    options = {"engine": "monte-carlo", "transitions": True, "steps": 1, "seed": 1}
    log = sq.simulate(
        graph_of(2, [(0, 1)]), rates, spreaders=[0], replicates=runs, **options
    ).transitions
    causes, share = log.query("to == 'I'").cause, np.log(0.8) / np.log(0.8 * 0.5)
    error = np.sqrt(share * (1 - share) / len(causes))
    assert abs((causes == "background").mean() - share) < 4 * error
