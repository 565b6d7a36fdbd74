import re
from contextlib import contextmanager

import pandas as pd
import pytest
from scipy import stats

import sirqs_gt as sq
from benchmarks.cascades import KINDS
from sirqs_gt.analysis.fit import result, runs, search
from sirqs_gt.analysis.parallel import processes
from tests.fits import BY_CURVE, CURVE, EXACT, HIDDEN, TIMES, TRIAL, TRUTH, fit, fitted

STARTS, SAMPLING = TIMES[["name", "start"]], {"free": "beta,mu", "budget": 2000, "steps": 16}


@pytest.mark.parametrize(("kind", "count"), [(EXACT, 12), (HIDDEN, 12), (BY_CURVE, 8)])
def test_intervals_and_forecasts_hold_the_truth(kind, count):
    """The quick version of benchmarks/fitting.py. A sound method fails a line once in 200 times."""
    trials = pd.DataFrame([TRIAL.run(kind, seed, replicates=40) for seed in range(count)])
    levels = {**dict.fromkeys(KINDS[kind][1], 0.95), "spreaders": 0.9, "ignorants": 0.9}
    for name, level in levels.items():
        assert trials[name].sum() >= stats.binom.ppf(0.005, count, level), name
    assert trials["width"].median() < 1  # On 150 vertices.


@pytest.mark.parametrize(("kind", "seen"), [(HIDDEN, STARTS), (BY_CURVE, CURVE)])
@pytest.mark.filterwarnings("ignore:The search did not settle")
def test_one_seed_gives_one_answer_on_any_number_of_threads(kind, seen):
    assert fit(seen, threads=3, **SAMPLING).draws.equals(fitted(kind).draws)
    assert not fit(seen, seed=2, **SAMPLING).draws.equals(fitted(kind).draws)


def test_processes_give_the_same_answer(monkeypatch):
    start, on_worker, sent = processes.Processes._start, processes.Processes._on_worker, []

    def start_and_wait(self, count):
        start(self, 1)
        self._idle.put(self._idle.get())

    monkeypatch.setattr(processes, "START_AFTER_SECONDS", 0)
    monkeypatch.setattr(processes.Processes, "_start", start_and_wait)
    monkeypatch.setattr(
        processes.Processes, "_on_worker", lambda *given: sent.append(1) or on_worker(*given)
    )
    assert fit(CURVE, threads=2, **SAMPLING).draws.equals(fitted(BY_CURVE).draws)
    assert sent


@pytest.mark.parametrize("seen", [STARTS, CURVE], ids=["hidden ends", "curve"])
@pytest.mark.filterwarnings("ignore:The search did not settle")
def test_the_work_keeps_to_the_budget_and_fills_its_bars(seen, monkeypatch):
    bars, made, measure = [], [], runs.Counting.measure

    @contextmanager
    def bar(show, label, total, unit):
        bars.append((total, done := []))
        yield done.append

    def counting(self, cell, *more):
        made.extend(cell.replicates)
        return measure(self, cell, *more)

    for module in (search, result):
        monkeypatch.setattr(module, "progress_bar", bar)
    monkeypatch.setattr(runs.Counting, "measure", counting)
    assert fit(seen, free="beta,mu", budget=2345, replicates=45).verdicts
    assert [total for total, _ in bars] == [sum(done) for _, done in bars]
    checks = 45 if seen is STARTS else 2 * 45
    assert 1900 < sum(total for total, _ in bars) - checks <= 2345
    assert len(made) == (checks if seen is STARTS else sum(total for total, _ in bars))


def test_the_bar_shows_its_total(capsys):
    fit(STARTS, budget=4000, progress=True)
    assert re.search(r"fit:.*/4000", capsys.readouterr().err)


@pytest.mark.parametrize(
    ("seen", "options", "message"),
    [
        (TIMES, {"budget": 5000}, "budget would be ignored"),
        (TIMES, {"scheduler": object()}, "scheduler would be ignored"),
        (TIMES, {"spreaders": 3}, "would be ignored: the times say"),
        (TIMES, {"vigilant": 3}, "would be ignored: the times say"),
        (TIMES, {"engine": "mmca"}, "needs the engine monte-carlo"),
        (CURVE, {"budget": 10}, "budget"),
        (CURVE, {"spreaders": 3}, "spreaders is 3, but the curve has 10"),
        (CURVE[1:], {}, "no count at step 0.*--spreaders"),
        ({"name": []}, {}, "a file or a DataFrame"),
    ],
)
def test_no_option_is_ignored(seen, options, message):
    with pytest.raises(sq.SettingError, match=message):
        fit(seen, TRUTH, **options)
