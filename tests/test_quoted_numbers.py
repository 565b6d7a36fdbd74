"""The numbers that the pages quote are those that their examples give."""

import re
import shlex
from pathlib import Path

import pytest

import sirqs_gt as sq
from sirqs_gt.cli import main

ROOT = Path(__file__).parent.parent


def quoted(page, pattern):
    """Return what a pattern's groups match in a page, whatever its line breaks."""
    found = re.search(pattern, " ".join((ROOT / page).read_text().split()))
    assert found, f"{page} no longer says {pattern!r}."
    return found.groups()


def to_the_digits_of(text):
    digits = len(text.partition(".")[2])
    return pytest.approx(float(text.replace(",", "")), abs=0.5001 * 10**-digits)


def run(command, folder):
    assert main([*shlex.split(command), "--out", str(folder)]) == 0
    return sq.load_result(folder)


def test_the_run_of_the_tutorial(tmp_path, monkeypatch):
    monkeypatch.chdir(ROOT)
    (command,) = quoted("docs/tutorial.md", r"sirqs (run datasets.*?) --out")
    died, peak, peak_of_mean = quoted(
        "docs/tutorial.md", r"dies out in (\d+) of .*? `peak_I` \((.*?)\).*? mean \((.*?)\)"
    )
    result = run(command, tmp_path)
    assert (result.outcomes["final_I"] == 0).sum() == int(died)
    assert result.outcomes["peak_I"].mean() == to_the_digits_of(peak)
    assert result.curves()["I"].max() == to_the_digits_of(peak_of_mean)


@pytest.mark.parametrize(
    ("row", "network"),
    [
        (r"\| polblogs .*?\| \|", "polblogs"),
        (r"\| \| `--directed` \|", "polblogs --directed"),
    ],
)
def test_the_table_of_richer_networks(row, network, tmp_path):
    (options,) = quoted("docs/extensions.md", r"published networks, with `(.*?)`")
    count, *finals = quoted("docs/extensions.md", rf"{row} (\d+) \| (\S+) \| (\S+) \|")
    for supervisors, final in zip(("0", count), finals, strict=True):
        result = run(f"run {network} {options} --supervisors {supervisors}", tmp_path / supervisors)
        assert result.outcomes["final_I"].mean() == to_the_digits_of(final)


@pytest.mark.parametrize("engine", ["monte-carlo", "conditioned", "mmca"])
def test_the_engines_in_the_readme_are_those_of_the_figure(engine):
    (final,) = quoted("README.md", rf"\| `{engine}` \|.*?\| (0\.\d+) \|")
    curves = sq.read_table(ROOT / "figures/engines.csv")
    curve = curves.query("network == 'Caltech' and supervisors == 60 and engine == @engine")
    assert curve["I"].iloc[-1] == to_the_digits_of(final)


@pytest.mark.parametrize(
    ("headline", "measured"),
    [
        (r"takes (\S+) ms on one core", r"\| 1,000,000 \|[^|]*\| \*\*(\S+) ms"),
        (r"need (\S+) GB", r"\| 10,000,000 \|.*?\*\*(\S+) GB"),
        (r"takes (\S+) times as long", r"\| email-Enron, 5%, exact[^|]*\| \*\*(.*?)\*"),
        (r"takes (\S+) of the time", r"\| BA 1e6, 5%, sampled \| \*\*(.*?)\*"),
    ],
)
def test_the_speeds_in_the_readme_are_those_that_were_measured(headline, measured):
    (said,), (found,) = quoted("README.md", headline), quoted("docs/performance.md", measured)
    assert float(found) == to_the_digits_of(said)


def test_the_share_of_forecasts_that_hold_is_the_one_that_was_measured():
    row = r"`fading` and `fading_time` free: ends inside the 90% band[^|]*\| \*\*(\d+)%"
    measured = quoted("docs/performance.md", row)
    assert quoted("README.md", r"hold only (\d+)%") == measured
    assert quoted("docs/fitting.md", r"in (\d+)% of them with both") == measured


@pytest.mark.filterwarnings("ignore:This start is small enough")
def test_the_small_rumor_that_a_mean_field_lets_grow():
    network, supervisors, beta, spreaders, settled = quoted(
        "docs/model.md",
        r"On `(er:\S+)` with (\d+) supervisors, `beta` (\S+) and (\d+) .*? settles at (\S+) and",
    )
    g, rates = sq.load_network(network), sq.Parameters(beta=float(beta))
    start = {"supervisors": int(supervisors), "spreaders": int(spreaders), "steps": 300, "seed": 1}
    mean_field = sq.simulate(g, rates, engine="conditioned", burn_in=200, **start)
    assert mean_field.outcomes["steady_I"][0] == to_the_digits_of(settled)
    process = sq.simulate(g, rates, engine="monte-carlo", replicates=3, **start)
    assert process.outcomes["final_I"].median() == 0
