"""The clock here is made up: it ticks once whenever it is read."""

import itertools
import re

import pytest

import sirqs_gt as sq
from sirqs_gt.analysis import waiting

FOOTBALL = sq.load_network("football")
RUN = {"seed": 1, "threads": 1, "steps": 10, "replicates": 4}
CALLS = {
    "run": lambda **more: sq.simulate(FOOTBALL, supervisors=100, **more).densities,
    "allocate": lambda **more: sq.allocate(FOOTBALL, supervisors=[100], **more).table,
    "sweep": lambda **more: sq.sweep(FOOTBALL, vary={"supervisors": [70, 100]}, **more).results,
    "contrast": lambda **more: (
        sq.contrast(FOOTBALL, scenarios={"a": {}, "b": {"supervisors": 100}}, **more).table
    ),
}


def tick(monkeypatch, seconds):
    monkeypatch.setattr(waiting, "perf_counter", itertools.count(0, seconds).__next__)
    monkeypatch.setattr(waiting, "_SLOW_SECONDS_PER_STEP", 1000)


@pytest.mark.parametrize(("call", "minutes"), [("run", 5), *((name, 10) for name in [*CALLS][1:])])
def test_long_work_is_announced_and_keeps_its_numbers(monkeypatch, capsys, call, minutes):
    tick(monkeypatch, 30)
    quiet = CALLS[call](progress=False, **RUN)
    assert capsys.readouterr().err == ""
    assert CALLS[call](**RUN).equals(quiet)
    said = capsys.readouterr().err
    assert said.startswith(f"Note: This will take about {minutes} minutes. ")
    assert "--distance-sample 64" in said


def test_short_work_is_not_announced_and_the_shortest_gets_no_trial(monkeypatch, capsys):
    monkeypatch.setattr(waiting, "Batch", None)
    CALLS["run"](**RUN)
    monkeypatch.undo()
    tick(monkeypatch, 5)
    CALLS["run"](**RUN)
    assert capsys.readouterr().err == ""


def test_exact_distances_without_a_table_are_counted_and_not_tried(monkeypatch, capsys):
    tick(monkeypatch, 60)
    g = sq.load_network("ba:n=20000,m=3,seed=1")
    # Three replicates are one batch, whose two steps each need two wide searches.
    sq.simulate(g, supervisors=1000, **{**RUN, "steps": 2, "replicates": 3})
    assert capsys.readouterr().err == (
        "Note: This will take about 4 minutes. With --distance-sample 64 (distance_sample=64), "
        "which estimates c, it would take about 2 minutes.\n"
    )


def test_a_trial_never_calls_a_users_patrol(monkeypatch):
    steps = []

    def patrol(view):
        steps.append(view.step)
        return [1.0] * len(view.neighbours)

    tick(monkeypatch, 30)
    sq.simulate(FOOTBALL, supervisors=1, patrol=patrol, steps=3, seed=1)
    assert steps == [1, 2, 3]


def test_the_notice_offers_a_sample_only_where_it_helps():
    assert waiting.notice(95, None) == "Note: This will take about 95 seconds."
    assert waiting.notice(9000, 8900).endswith("would save little.")
    assert "from about 20 seconds to 3 days." in waiting.notice(20, None, up_to=13_000)


def test_a_search_shows_a_bracket_that_shrinks_round_its_answer(capsys):
    plan = sq.allocate(FOOTBALL, target_efficiency=0.5, spreaders=10, seed=1, progress=True)
    found = re.findall(r"between (\d+) and (\d+) supervisors", capsys.readouterr().err)
    lows, highs = ([int(pair[end]) for pair in found] for end in (0, 1))
    assert (lows, highs) == (sorted(lows), sorted(highs, reverse=True))
    assert lows[0] < lows[-1] < plan.fewest_supervisors <= highs[-1] < highs[0]
