import re

import numpy as np
import pandas as pd
import pytest

import sirqs_gt as sq
from sirqs_gt.analysis.statistics import median_interval
from sirqs_gt.cli import main
from tests.graphs import graph_of

KARATE = sq.load_network("karate")
SMALL = {"steps": 20, "replicates": 4, "seed": 1}


def test_the_phases_of_lone_spreaders_are_exact():
    # The quasi-stationary rumor is one spreader, who stops with the chance mu in each step.
    run = {"spreaders": 1, "steps": 40, "replicates": 400, "seed": 1}
    table = sq.phases(graph_of(2), vary={"mu": [0.005, np.log(2) / 40, 0.1]}, **run).table
    assert list(table["phase"][[0, 2]]) == ["spreads", "dies"]
    assert list(table["unsure"]) == [False, True, False]
    assert table["mu"].between(table["extinction_rate_low"], table["extinction_rate_high"]).all()
    lasts = (1 - table["mu"]) ** 40
    assert lasts.between(table["takes_off_low"], table["takes_off_high"]).all()
    assert list(table["from_few_I"][[0, 2]]) == [0.5, 0]
    first = ["mu", "takes_off", "steady_I", "susceptibility", "extinction_rate", "phase", "unsure"]
    assert list(table.columns[:7]) == first


def test_supervisors_make_the_density_jump_and_depend_on_the_start():
    g, run = sq.load_network("er:n=2000,p=0.005,seed=1"), {"steps": 120, "seed": 1}
    found = sq.phases(g, vary={"beta": [0.06, 0.12, 0.24]}, supervisors=40, **run)
    assert list(found.table["phase"]) == ["dies", "depends on start", "spreads"]
    assert re.search(r"The density jumps from 0 to 0.2\d between beta 0.06 and 0.12", repr(found))
    assert "bistable" in repr(found)
    assert found.table["susceptibility"][0] < 2  # It holds nothing of the fall from a large start.
    assert found.table["paper_threshold"][0] == pytest.approx(sq.threshold(g, supervisors=40).paper)


def test_a_diagram_is_the_same_after_a_stop_on_any_threads_and_from_its_record(tmp_path):
    vary = {"beta": [0.05, 0.3], "supervisors": [0, 3]}
    whole = sq.phases(KARATE, vary=vary, threads=1, **SMALL)
    sq.phases(KARATE, vary={**vary, "supervisors": [3]}, out=tmp_path, **SMALL)
    with pytest.warns(sq.SIRQSWarning, match="2 of 4 cells are already stored"):
        grown = sq.phases(KARATE, vary=vary, out=tmp_path, threads=2, **SMALL)
    for each in (grown, sq.load_result(tmp_path), sq.repeat(tmp_path)):
        pd.testing.assert_frame_equal(each.table, whole.table)
    with pytest.raises(sq.StorageError, match="another"):
        sq.sweep(KARATE, vary=vary, out=tmp_path)

    lines = (tmp_path / "cells.log").read_bytes().splitlines(keepends=True)
    for kept in (1, 0):
        (tmp_path / "cells.log").write_bytes(b"".join(lines[:kept]))
        with pytest.warns(sq.SIRQSWarning, match="not finished"):
            part = sq.load_result(tmp_path)
        assert len(part.table) == kept
        assert "2 beta × 2 supervisors" in repr(part)


def test_the_size_of_a_network_is_an_axis_of_the_command(tmp_path, capsys):
    command = "phases er:n=30,p=0.2,seed=1 --vary network.n=20:40:2 --supervisors 10% --steps 20"
    assert main([*command.split(), "--patrol", "degree", "--out", str(tmp_path)]) == 0
    assert "The rumor " in capsys.readouterr().out
    table = sq.read_table(tmp_path / "phases.csv")
    assert list(table["network.n"]) == [20, 40]
    assert table["paper_threshold"].isna().all()
    assert (tmp_path / "phases.png").exists()


@pytest.mark.parametrize(
    ("more", "cause"),
    [
        ({"burn_in": 20}, "leaves none of the 20 steps"),
        ({"engine": "mmca"}, "cannot die in a mean field"),
        ({"vary": {"beta": [0.1], "mu": [0.1], "xi": [1]}}, "one or two axes"),
        ({"vary": {"background": [0, 0.1]}}, "no state is free of it"),
        ({"vary": {"fading": [0, 1]}}, "a fading rumor has none"),
        ({"vary": {"spreaders": [1, 0]}}, "at least one spreader"),
        ({"vary": {"spreaders": [1, 2]}, "spreaders": 3}, "would be ignored"),
        ({"g": graph_of(6, [(0, 1)], t=[0]), "times": "t", "window": 1}, "too few for 20 steps"),
    ],
)
def test_bad_input_is_refused_before_any_cell_is_stored(more, cause, tmp_path):
    with pytest.raises(sq.SettingError, match=cause):
        sq.phases(**{"g": KARATE, "vary": {"beta": [0.1]}, "out": tmp_path, **SMALL, **more})
    assert list(tmp_path.iterdir()) == []


def test_the_interval_of_a_median_is_that_of_the_order_statistics():
    assert median_interval(np.arange(1, 21), 0.95, (0, 99)) == (11, 6, 15)
    assert median_interval(np.arange(1, 6), 0.95, (0, 99)) == (3, 0, 99)
