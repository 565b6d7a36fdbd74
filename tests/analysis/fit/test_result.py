import dataclasses
import json
import pickle
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import sirqs_gt as sq
from benchmarks.cascades import KINDS
from tests.fits import EXACT, NETWORK, PATH, STAYING, TIMES, TRUTH, fit, fitted, times
from tests.graphs import graph_of

RUN = {"replicates": 5, "seed": 1, "threads": 1}


@pytest.mark.parametrize("kind", KINDS)
def test_a_saved_fit_prints_saves_and_forecasts_as_before(kind, tmp_path):
    made = fitted(kind)
    files, loaded = made.save(tmp_path / "a"), sq.load_result(tmp_path / "a", NETWORK)
    assert (repr(loaded), loaded.record, loaded.rates) == (repr(made), made.record, made.rates)
    for file, again in zip(files, loaded.save(tmp_path / "b"), strict=True):
        assert file.read_bytes() == again.read_bytes(), file.name
    assert loaded.forecast(3, **RUN).densities.equals(made.forecast(3, **RUN).densities)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.filterwarnings("ignore:The search did not settle")
def test_the_folder_holds_all_that_gives_the_fit_again(kind, tmp_path):
    fitted(kind).save(tmp_path)
    record = json.loads((tmp_path / "fit.json").read_text())
    given = {name: record["settings"].get(name) for name in ("free", "steps", "budget", "seed")}
    g, rates = sq.load_network(record["network"]["source"]), sq.load_result(tmp_path).rates
    again = fit(tmp_path / "observed.csv", rates, g, **given)
    pd.testing.assert_frame_equal(again.estimates, fitted(kind).estimates, check_exact=True)


def test_a_stored_fit_forecasts_only_on_its_own_network(tmp_path):
    edges = PATH.get_edges()
    g = graph_of(5, edges, w=[1, 0.5, 1, 1], time=[0, 1, 2, 3], layer=list("aabb"))
    options = {"weights": "w", "times": "time", "window": 1, "layers": "layer", "replicates": 39}
    made = fit(times([0, 1, 2]), STAYING.replace(xi=np.linspace(0.5, 1, 5)), g, **options)
    made.save(tmp_path)
    again = sq.load_result(tmp_path, g).forecast(2, **RUN)
    assert again.densities.equals(made.forecast(2, **RUN).densities)
    with pytest.raises(sq.SettingError, match=r"load_result\(folder, g\)"):
        sq.load_result(tmp_path).forecast(1)
    g.ep["w"].a[0] = 0.1
    for other in (g, NETWORK):
        with pytest.raises(sq.NetworkError, match="not the network"):
            sq.load_result(tmp_path, other)


def test_a_folder_of_the_first_format_opens_whole(tmp_path):
    folder = Path(__file__).parents[2] / "stored/fit-v1"
    loaded = sq.load_result(folder, sq.load_network("karate"))
    for file in loaded.save(tmp_path):
        before, after = (folder / file.name).read_text(), file.read_text()
        assert after.startswith(before[:-3]) if file.suffix == ".json" else after == before
    assert loaded.forecast(1, **RUN).curves()["I"][0] == pytest.approx(4 / 34)


def test_the_rates_go_into_the_other_analyses():
    rates, options = fitted(EXACT).rates, {"steps": 4, **RUN}
    results = [
        sq.simulate(NETWORK, rates, **options),
        sq.allocate(NETWORK, rates, supervisors=[1], **options),
        sq.contrast(NETWORK, rates, scenarios={"now": {}, "staff": {"supervisors": 2}}, **options),
    ]
    for result in results:
        for name, estimate in fitted(EXACT).estimates["estimate"].items():
            assert result.record["settings"][name] == estimate


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.filterwarnings("ignore:The search did not settle")
def test_a_record_repeats(kind):
    again = sq.repeat(json.loads(json.dumps(fitted(kind).record)), threads=1)
    assert again.estimates.equals(fitted(kind).estimates)
    assert again.record == fitted(kind).record


def test_a_folder_of_the_first_format_repeats():
    folder = Path(__file__).parents[2] / "stored/fit-v1"
    again, stored = sq.repeat(folder), sq.load_result(folder)
    np.testing.assert_allclose(again.estimates, stored.estimates, rtol=1e-6)
    assert again.p_values == pytest.approx(stored.p_values)


ANALYSES = [
    lambda rates, **run: sq.simulate(NETWORK, rates, **run),
    lambda rates, **run: sq.allocate(NETWORK, rates, supervisors=[1], **run),
    lambda rates, **run: sq.sweep(NETWORK, rates, vary={"mu": [0.1]}, **run),
    lambda rates, **run: sq.contrast(NETWORK, rates, scenarios={"a": {}, "b": {"mu": 0.3}}, **run),
    lambda rates, **run: sq.contrast(NETWORK, scenarios={"a": {}, "b": {"rates": rates}}, **run),
    lambda rates, **run: sq.threshold(NETWORK, rates.replace(background=0)),
]


def test_the_rates_of_a_failed_fit_bring_its_notice():
    failed = fit(TIMES, TRUTH.replace(background=0.5), replicates=39).rates
    for analysis in ANALYSES:
        for rates, doubted in ((failed.replace(mu=0.2), True), (fitted(EXACT).rates, False)):
            with warnings.catch_warnings(record=True) as said:
                warnings.simplefilter("always")
                analysis(rates, steps=2, **RUN)
            assert any("does not fit" in str(each.message) for each in said) == doubted
    with pytest.warns(sq.SIRQSWarning, match="does not fit"):
        sq.simulate(NETWORK, pickle.loads(pickled := pickle.dumps(failed)), steps=1)
    assert len(pickled) < 1000
    assert failed == sq.Parameters(**dataclasses.asdict(failed))
