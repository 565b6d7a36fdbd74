import sirqs_gt as sq
from sirqs_gt.analysis.fit import problem
from tests.fits import PATH, STAYING, TIMES, fit, times
from tests.graphs import graph_of


def test_the_edges_are_read_once_for_a_fit_and_its_check(monkeypatch):
    calls, find = [], problem.find_exposures
    monkeypatch.setattr(problem, "find_exposures", lambda *given: calls.append(1) or find(*given))
    found = fit(TIMES, free="beta,background,mu", replicates=39)
    assert len(calls) == 1
    assert found.verdicts
    assert len(calls) == 1


def test_a_shared_step_counts_for_the_listener_alone():
    seen, options = times([0, 1, 1, 2, None]), {"free": "beta,background", "replicates": 39}
    directed = graph_of(5, PATH.get_edges(), directed=True)
    assert "2 of those 3 share their step" in repr(fit(seen, STAYING, PATH, **options))
    assert "1 of those 3 share their step" in repr(fit(seen, STAYING, directed, **options))


def test_a_view_hides_its_people_from_the_fit():
    from graph_tool import GraphView

    view = GraphView(graph_of(6, [(0, 5), *PATH.get_edges()]), vfilt=lambda v: int(v) < 5)
    seen = times([0, 1, 3, 4, None])
    assert sq.fit(view, seen, STAYING).estimates.equals(fit(seen, STAYING, PATH).estimates)
