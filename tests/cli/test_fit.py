import json
from pathlib import Path

import pytest

import sirqs_gt as sq
from tests.fits import STAYING, fit

FOLLOWS, TWEETS = (
    Path(__file__).parents[2] / f"datasets/rumor-{part}.csv" for part in ("follows", "tweets")
)
NETWORK = f"'{FOLLOWS}' --directed"
FIT = f"fit {NETWORK} '{TWEETS}' --step-length 10min --xi 1 --mu 0 --gamma2 0 --replicates 39"


def test_a_fit_is_the_librarys_and_its_folder_gives_other_commands_their_rates(sirqs):
    printed = sirqs(f"{FIT} --free beta,background --seed 1 --out tweets").out
    g = sq.load_network(FOLLOWS, directed=True)
    found = fit(TWEETS, STAYING, g, free="beta,background", step_length="10min", replicates=39)
    assert repr(found) in printed
    assert {path.name for path in Path("tweets").iterdir()} == {*sq.Fit.FILES, "fit.png"}
    assert sq.load_result("tweets").record == found.record
    assert found.record["fit"]["source"] == str(TWEETS)
    for rate, simulated in (("beta", 0.06), ("background", 0.004)):
        assert found.estimates.loc[rate, "low"] < simulated < found.estimates.loc[rate, "high"]

    Path("plans.toml").write_text("[scenarios.now]\n[scenarios.staff]\nsupervisors = 1\n")
    for command, more, record in [
        ("run", "", "run"),
        ("allocate", "--supervisors 1", "allocation"),
        ("contrast", "plans.toml", "contrast"),
    ]:
        small = f"--steps 3 --replicates 20 --seed 1 --threads 1 --out {command}"
        sirqs(f"{command} {NETWORK} {more} --rates tweets --mu 0.25 {small}")
        settings = json.loads(Path(command, f"{record}.json").read_text())["settings"]
        rates = [settings[name] for name in ("beta", "background", "xi", "mu")]
        assert rates == [found.rates.beta, found.rates.background, 1, 0.25]


def test_options_of_reading_serve_the_observations(sirqs):
    Path("edges.csv").write_bytes("source,target\nÁ,Ž\nŽ,c\n".encode("cp1250"))
    Path("seen.csv").write_bytes("name,start\nÁ,01/02/2024\nŽ,03/02/2024\n".encode("cp1250"))
    line = "fit edges.csv seen.csv --encoding cp1250 --step-length 1d --mu 0 --replicates 39"
    assert "--time-format" in sirqs(line, status=2).err
    assert "1 more start by step 2" in sirqs(f"{line} --time-format dmy").out


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (FIT, "rumor-tweets.csv, line 3: 'u86' starts at step 3"),
        (f"{FIT} --free supervisors", "whole number"),
        ("fit karate nowhere.csv", "nowhere.csv"),
        ("run karate --rates .", "fit.json"),
    ],
)
def test_bad_input_leaves_nothing_behind(sirqs, line, message):
    assert message in sirqs(line, status=2).err
    assert not list(Path().rglob("*.*"))


def test_doubts_about_a_fit_follow_its_rates(sirqs):
    sirqs(f"{FIT} --free beta,background --seed 1 --out good")
    assert "Note" not in sirqs(f"run {NETWORK} --rates good --out a").err
    assert "read another way" in sirqs(f"run '{FOLLOWS}' --rates good --out b").err
    sirqs(f"{FIT} --free beta --background 0.2 --seed 1 --out bad")
    assert "does not fit" in sirqs(f"run {NETWORK} --rates bad --out c").err


def test_a_forecast_goes_on_from_the_folder(sirqs):
    sirqs(f"{FIT} --free beta,background --steps 30 --seed 1 --out tweets")
    printed = sirqs("forecast tweets --replicates 10 --seed 1 --supervisors 2 --out ahead").out
    loaded = sq.load_result("tweets", sq.load_network(FOLLOWS, directed=True))
    assert repr(loaded.forecast(6, replicates=10, seed=1, supervisors=2)) in printed
    assert Path("ahead/forecast.png").exists()
    for more, message in [
        ("polblogs", "not the network"),
        ("--directed", "--directed would be ignored"),
        ("--beta 0.1", "does not take '--beta'"),
        ("--cascade t1", "no cascade 't1'"),
        ("--steps 3000000000", "GB of memory"),
    ]:
        assert message in sirqs(f"forecast tweets {more}", status=2).err
