"""`reproduce` as a user meets it."""

import subprocess
import sys
import warnings

import pandas as pd
import pytest

import sirqs_gt as sq
from sirqs_gt.paper import PARTS, reproduce

FIGURES = [part for part in PARTS if part not in ("table2", "fig6")]
QUICK = {"quick": True, "replicates": 2}


@pytest.fixture(scope="module")
def everything(tmp_path_factory, offline):
    """Return the folder, result and notices of a quick run with no Caltech network."""
    folder = tmp_path_factory.mktemp("paper")
    with pytest.MonkeyPatch.context() as patch, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        patch.delenv("SIRQS_DATA", raising=False)
        result = reproduce(folder, **QUICK, threads=2)
    return (
        folder,
        result,
        [str(each.message) for each in caught if each.category is sq.SIRQSWarning],
    )


def test_each_figure_comes_as_pdf_and_png_with_its_data(everything):
    folder, result, _ = everything
    assert sorted(result.files) == sorted(folder.iterdir())
    for name in FIGURES:
        assert (folder / f"{name}.pdf").read_bytes().startswith(b"%PDF")
        assert (folder / f"{name}.png").read_bytes().startswith(b"\x89PNG")
        tables = [pd.read_csv(path) for path in folder.glob(f"{name}*.csv")]
        assert tables
        assert all(len(table) > 1 and table.notna().any().all() for table in tables)


def test_without_caltech_it_says_what_is_missing_and_how_to_get_it(everything):
    folder, result, notices = everything
    (notice,) = [each for each in notices if not each.startswith("Downloading")]
    assert "fig6" in notice
    assert "SIRQS_DATA" in notice
    assert result.missing == [
        "fig6",
        "the Caltech panel of engines",
        "the Caltech panel of bistability",
    ]
    assert not list(folder.glob("fig6*"))
    assert set(pd.read_csv(folder / "engines.csv")["network"]) == {"BA", "WS"}
    for text in (repr(result), (folder / "claims.md").read_text("utf-8")):
        assert "for want of the Caltech network: fig6" in text


def test_claims_md_has_every_claim_and_check(everything):
    folder, result, _ = everything
    page = (folder / "claims.md").read_text("utf-8")
    assert "quick run" in page
    assert "quick run" in repr(result)
    assert "monte-carlo, 2 replicates and seed 1" in page
    assert set(result.claims["part"]) == set(PARTS) - {"fig1", "fig6"}
    headings = [line for line in page.splitlines() if line.startswith("### ")]
    for heading, row in zip(headings, result.claims.itertuples(), strict=True):
        assert row.claim in heading
        assert heading.endswith(f": {row.verdict}")
    assert all(f"| {statistic} |" in page for statistic in result.checks["statistic"])
    stored = sq.read_table(folder / "claims.csv")  # Text reads back as object, also in pandas 3.
    pd.testing.assert_frame_equal(stored, result.checks, check_dtype=False, check_exact=True)


def test_table_ii_has_the_printed_values_beside_ours(everything):
    table = pd.read_csv(everything[0] / "table2.csv")
    ours = ["full_control", "best_supervisors", "cost_effectiveness"]
    assert list(table.columns[:5]) == ["n", "beta", *ours]
    assert table.iloc[0][[f"paper_{name}" for name in ours]].tolist() == [20, 10, 0.0816]
    assert len(table) == 6


def test_a_part_depends_on_neither_the_others_nor_the_threads(everything, tmp_path):
    alone = reproduce(tmp_path, only=["table2", "fig2"], **QUICK, threads=1)
    assert list(alone.claims["part"].unique()) == ["fig2", "table2"]
    for name in ("fig2.csv", "fig2.png", "table2.csv"):
        assert (tmp_path / name).read_bytes() == (everything[0] / name).read_bytes()


@pytest.mark.parametrize("change", [{"seed": 2}, {"engine": "conditioned"}, {"replicates": 3}])
def test_options_reach_the_runs(everything, tmp_path, change):
    reproduce(tmp_path, only="table2", **{**QUICK, **change})
    assert (tmp_path / "table2.csv").read_bytes() != (everything[0] / "table2.csv").read_bytes()


def test_an_engine_that_has_no_effect_is_reported(tmp_path):
    with pytest.warns(sq.SIRQSWarning, match="engine has no effect.*thresholds"):
        reproduce(tmp_path, only="thresholds", engine="mmca", **QUICK)


def test_caltech_is_used_where_it_is_to_be_had(published, tmp_path):
    published("socfb-Caltech36.mtx")
    result = reproduce(tmp_path, only=["fig6", "engines", "bistability"], **QUICK)
    assert set(pd.read_csv(tmp_path / "bistability.csv")["panel"]) == set("abcd")
    assert result.missing == []
    start = pd.read_csv(tmp_path / "fig6.csv").query("step == 0")
    assert start["I"].tolist() == pytest.approx([15 / 762] * 6)
    assert "Caltech" in set(pd.read_csv(tmp_path / "engines.csv")["network"])


@pytest.mark.filterwarnings("ignore:Downloading")
def test_figure_6_alone_cannot_do_without_caltech(tmp_path, monkeypatch):
    monkeypatch.delenv("SIRQS_DATA", raising=False)
    with pytest.raises(sq.NetworkError, match="SIRQS_DATA"):
        reproduce(tmp_path, only="fig6", **QUICK)
    assert not list(tmp_path.iterdir())


def test_results_are_replaced_only_by_force(tmp_path):
    earlier = tmp_path / "table2.csv"
    earlier.write_text("earlier")
    with pytest.raises(sq.StorageError, match=r"already holds table2\.csv"):
        reproduce(tmp_path, only=["fig2", "table2"], **QUICK)
    assert list(tmp_path.iterdir()) == [earlier]
    assert earlier.read_text() == "earlier"
    reproduce(tmp_path, only="table2", force=True, **QUICK)
    assert earlier.read_text().startswith("n,beta,")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"only": "fig7"}, "only must be one of fig1"),
        ({"only": ["fig2", "table"]}, "Did you mean 'table2'"),
        ({"only": 3}, "only must be one of"),
        ({"only": []}, "empty list"),
        ({"engine": "montecarlo"}, "Did you mean 'monte-carlo'"),
        ({"replicates": 1}, "replicates must be a whole number, 2 or more"),
        ({"seed": -1}, "seed must be"),
        ({"threads": 0}, "threads must be"),
    ],
)
def test_bad_options_are_refused_before_any_work(tmp_path, options, message):
    with pytest.raises(sq.SettingError, match=message):
        reproduce(tmp_path / "out", **options)
    assert not list(tmp_path.iterdir())


def test_importing_it_loads_no_part_and_nothing_heavy():
    script = (
        "import sys, sirqs_gt.paper; "
        "print(sorted({'matplotlib', 'scipy.stats', 'sirqs_gt.paper.fig2'} & set(sys.modules)))"
    )
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    )
    assert done.stdout.strip() == "[]"
