import os
from pathlib import Path

import pandas as pd
import pytest

import sirqs_gt as sq
from tests.processes import start_sirqs, stored_cells, wait_until

FOOTBALL = sq.load_network("football")


STUDY = """
steps = 8
replicates = 5
spreaders = "10%"
[scenarios.now]
[scenarios."=plan b"]
supervisors = 4
start-step = 2
theta = "1/4"
events = [{ step = 3, state = "Q", who = ["Texas"] }, { step = 4, beta = 0.1 }]
"""


def test_the_file_and_the_flags_give_what_the_library_does(sirqs):
    Path("study.toml").write_text(STUDY)
    out, err = sirqs(
        "contrast football study.toml --mu 0.1 --replicates 4 --groups value --seed 1 --out o"
    )
    events = [sq.SetState(3, "Q", ["Texas"]), sq.SetRates(4, beta=0.1)]
    plan = {"supervisors": 4, "start_step": 2, "theta": 0.25, "events": events}
    options = {"steps": 8, "replicates": 4, "spreaders": "10%", "groups": "value", "seed": 1}
    expected = sq.contrast(
        FOOTBALL, sq.Parameters(mu=0.1), scenarios={"now": {}, "=plan b": plan}, **options
    )
    assert out.strip() == repr(expected)
    assert "--replicates on the command line replaces" in err
    pd.testing.assert_frame_equal(
        sq.read_table("o/contrast.csv"), expected.table, check_dtype=False
    )
    assert Path("o/contrast.png").exists()


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (
            STUDY.replace("supervisors", "superviors"),
            "'=plan b': there is no rate or option 'superviors'. Did you mean 'supervisors'",
        ),
        (STUDY.replace("[scenarios.now]", "[now]"), "A scenario is [scenarios.NAME]"),
        (STUDY.replace("who =", "whom ="), "Did you mean 'who'"),
        (STUDY.replace("step = 4", "step = 9"), "after the last step"),
        (STUDY.replace('"Q"', '"V"'), "one of S, I, R, Q"),
        (STUDY.replace("Texas", "Texan"), "Did you mean 'Texas'"),
        (STUDY + "steps = 3", "cannot be paired"),
        (STUDY + "beta = ", "Cannot read the scenarios"),
        ("", "at least two"),
    ],
)
def test_a_bad_file_gets_one_message_and_nothing_is_written(sirqs, text, cause):
    Path("study.toml").write_text(text)
    assert cause in sirqs("contrast football study.toml", 2).err.splitlines()[-1]
    assert os.listdir() == ["study.toml"]


def test_finished_scenarios_outlast_kill_9(sirqs, tmp_path):
    scenarios = "".join(f"[scenarios.s{n}]\nbeta = {n / 50}\n" for n in range(1, 13))
    Path("study.toml").write_text(scenarios)
    with start_sirqs("contrast", "power", "study.toml", "--out", "o") as process:
        wait_until(lambda: stored_cells(tmp_path / "o") >= 2 or process.poll() is not None)
        process.kill()
    stored = stored_cells(tmp_path / "o")
    assert 2 <= stored < 12
    assert (
        f"{stored} of 12 scenarios are already stored"
        in sirqs("contrast power study.toml --out o").err
    )
    resumed = sq.load_result("o")
    sirqs(f"contrast power study.toml --out p --seed {resumed.record['settings']['seed']}")
    assert sq.load_result("p").table.equals(resumed.table)
