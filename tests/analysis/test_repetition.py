import json

import numpy as np
import pytest
from graph_tool import GraphView

import sirqs_gt as sq
from sirqs_gt.model.setup.parameters import PAPER_RATES
from tests.graphs import graph_of, random_edges

FOOTBALL = sq.load_network("football")


def test_a_run_is_rebuilt_from_its_record_alone(tmp_path):
    rates = sq.Parameters(mu=FOOTBALL.new_vp("double", vals=np.linspace(0, 1, 115)), w_p=[0.2, 0.9])
    first = sq.simulate(
        FOOTBALL,
        rates,
        supervisors=["Utah", 4, 4],
        spreaders="5%",
        vigilant=3,
        vigilant_placement="degree",
        engine="monte-carlo",
        patrol="coordinated",
        success=0.7,
        start_step=[0, 3],
        distance_sample=2,
        replicates=3,
    )
    first.save(tmp_path)
    record = json.loads((tmp_path / "run.json").read_text())
    assert (record["format_version"], record["package_version"]) == (1, sq.__version__)
    assert {*PAPER_RATES, "seed", "distance_sample"} <= set(record["settings"])
    again = sq.repeat(tmp_path)
    assert again.densities.equals(first.densities)
    assert set(record.pop("checksums")) == {"densities.csv", "vertices.csv", "outcomes.csv"}
    assert again.record == first.record == record
    assert sq.read_table(tmp_path / "densities.csv").equals(first.densities)
    with pytest.raises(sq.StorageError, match="already holds"):
        first.save(tmp_path)


def test_repeat_refuses_another_network():
    edges = random_edges(20, 40)
    record = sq.simulate(graph_of(20, edges), supervisors=2).record
    assert sq.repeat(record, graph_of(20, edges[::-1])).record == record
    for other in (
        graph_of(21, edges),
        graph_of(20, random_edges(20, 40, seed=2)),
        graph_of(20, edges, True),
    ):
        with pytest.raises(sq.NetworkError, match="network differs"):
            sq.repeat(record, other)
    with pytest.raises(sq.NetworkError, match="made in Python"):
        sq.repeat(record)
    part = sq.simulate(GraphView(FOOTBALL, vfilt=lambda v: int(v) > 9), spreaders=[20])
    assert part.record["network"]["source"] is None
    with pytest.raises(sq.NetworkError, match="a view or an edited copy of football"):
        sq.repeat(part.record)


def test_repeat_asks_again_for_what_is_code():
    def hubs(view):
        return view.degree**2

    first = sq.simulate(FOOTBALL, supervisors=3, patrol=hubs)
    with pytest.raises(sq.SettingError, match="cannot hold your own patrol"):
        sq.repeat(first.record)
    assert sq.repeat(first.record, patrol=hubs).densities.equals(first.densities)
    with pytest.raises(sq.SettingError, match="record fixes steps"):
        sq.repeat(first.record, patrol=hubs, steps=3)


def test_an_observer_that_edits_the_state_is_needed_to_repeat():
    def silence(state):
        if state.step == 5:
            state.get_state().a[:] = 2

    record = sq.simulate(FOOTBALL, engine="monte-carlo", observer=silence, seed=1).record
    with pytest.raises(sq.SettingError, match="your own observer"):
        sq.repeat(record)


def test_a_contrast_repeats_from_its_folder(tmp_path):
    campaign = {"events": [sq.SetState(2, "Q", ["Texas"])], "background": 0.01, "spreaders": [1, 2]}
    scenarios = {"first": campaign, "plain": {}, "staff": {"supervisors": "5%", "end_step": 3}}
    options = {"groups": "value", "steps": 5, "replicates": 3, "out": tmp_path}
    first = sq.contrast(FOOTBALL, scenarios=scenarios, **options)
    again = sq.repeat(tmp_path)
    assert again.group_table.equals(first.group_table)
    assert again.record == first.record


@pytest.mark.parametrize(
    "vary",
    [
        {"mu": [0.1, 1], "supervisors": [0, 3]},
        {
            "network": ["karate", "ba:n=50,m=2"],
            "beta": [0.3],
            "events": {"a": [sq.SetRates(1, mu=1)], "b": []},
        },
    ],
)
def test_a_sweep_repeats_from_its_record(vary):
    first = sq.sweep(None if "network" in vary else FOOTBALL, vary=vary, steps=5, replicates=2)
    assert sq.repeat(first.record).results.equals(first.results)
