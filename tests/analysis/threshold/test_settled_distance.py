import sirqs_gt as sq
from sirqs_gt.analysis.threshold import settled_distance
from tests.graphs import graph_of


def test_sampled_distances_state_an_honest_error(monkeypatch):
    edges = [*sq.load_network("ba:n=900,m=2,seed=1").get_edges(), (900, 901), (901, 902)]
    edges += (sq.load_network("ba:n=600,m=3,seed=2").get_edges() + 904).tolist()
    g = graph_of(1504, edges)
    exact = sq.threshold(g, supervisors=10)
    monkeypatch.setattr(settled_distance, "EXACT_VERTICES", 1000)
    sampled = [sq.threshold(g, supervisors=10, seed=seed) for seed in range(40)]
    assert (exact.distances_sampled, exact.paper_error) == (False, 0)
    assert "estimated from 512 vertices" in repr(sampled[0])
    assert (
        sum(
            abs(each.paper - exact.paper) < each.paper_error < 0.02 * exact.paper
            for each in sampled
        )
        >= 34
    )
    assert (
        sum(
            abs(each.node_resolved - exact.node_resolved) < each.node_resolved_error
            for each in sampled
        )
        >= 34
    )
