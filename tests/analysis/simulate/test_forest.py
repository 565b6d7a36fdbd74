import pytest
from graph_tool.topology import is_DAG

import sirqs_gt as sq

G = sq.load_network("football")


def test_the_forest_has_a_tree_for_each_first_spreader():
    options = {"engine": "monte-carlo", "supervisors": 2, "replicates": 3, "seed": 1}
    result = sq.simulate(G, spreaders=[0, 1, 2], transitions=True, **options)
    forest = result.transmission_forest(1)
    told = result.transitions.query("replicate == 1 and to == 'I'")
    parents = forest.get_in_degrees(forest.get_vertices())
    assert is_DAG(forest)
    assert forest.vp.vertex.a[parents == 0].tolist() == [0, 1, 2]
    assert parents.max() == 1
    name, step = forest.vp.name, forest.vp.step
    edges = sorted((step[v], name[v], name[u]) for u, v in forest.edges())
    assert edges == sorted(zip(told.step, told.vertex, told.source, strict=True))
    assert all(step[u] < step[v] for u, v in forest.edges())


def test_no_rumor_gives_an_empty_forest_and_no_log_an_error():
    quiet = sq.simulate(G, engine="monte-carlo", spreaders=0, transitions=True)
    assert (len(quiet.transitions), quiet.transmission_forest().num_vertices()) == (0, 0)
    with pytest.raises(sq.SettingError, match="transitions=True"):
        sq.simulate(G).transmission_forest()


FOOTBALL = sq.load_network("football")


def test_spreaders_made_by_an_event_or_the_background_are_roots():
    events = [sq.SetState(0, "I", [3]), sq.SetState(4, "I", "20%")]
    options = {"engine": "monte-carlo", "spreaders": [7], "events": events, "steps": 8, "seed": 1}
    result = sq.simulate(FOOTBALL, sq.Parameters(background=0.02), transitions=True, **options)
    told, forest = result.transitions.query("to == 'I'"), result.transmission_forest()
    assert set(told.cause) == {"rumor", "background", "event"}
    unprompted = told[told.cause != "rumor"]
    assert all(source is None for source in unprompted.source)
    assert set(told.query("cause == 'event'").step) == {0, 4}
    roots = [(forest.vp.name[v], forest.vp.step[v]) for v in forest.vertices() if not v.in_degree()]
    assert sorted(roots) == sorted(
        [(FOOTBALL.vp.name[7], 0), *zip(unprompted.vertex, unprompted.step, strict=True)]
    )
    assert forest.num_edges() == len(told) - len(unprompted)
