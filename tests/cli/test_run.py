import os
from pathlib import Path

import sirqs_gt as sq


def test_run_writes_what_the_library_gives(sirqs):
    out, err = sirqs(
        "run lesmis --supervisors 5% --spreaders-at Valjean --spreaders-at Javert "
        "--theta 1/4 --seed 0 --out o"
    )
    expected = sq.simulate(
        sq.load_network("lesmis"),
        sq.Parameters(theta=0.25),
        supervisors=4,
        spreaders=["Valjean", "Javert"],
        seed=0,
    )
    assert sq.read_table("o/densities.csv").equals(expected.densities)
    assert sorted(os.listdir("o")) == [
        "densities.csv",
        "densities.png",
        "outcomes.csv",
        "run.json",
        "vertices.csv",
    ]
    assert out.strip() == repr(expected)
    assert (
        sum("understate supervision" in line and "compare" in line for line in err.splitlines())
        == 1
    )


def test_only_supervised_mmca_is_warned_of(sirqs):
    assert "understate" not in sirqs("run karate").err
    assert "understate" not in sirqs("run karate --supervisors 2 --engine conditioned").err
    assert sorted(os.listdir("sirqs-results")) == ["run-1", "run-2"]


def test_results_are_kept_unless_forced(sirqs):
    sirqs("run karate --engine monte-carlo --transitions --out o")
    before = Path("o/run.json").read_text()
    assert "--force" in sirqs("run karate --out o", 2).err
    assert Path("o/run.json").read_text() == before
    assert sq.load_network("o/forest.graphml").num_vertices() >= 1
    sirqs("run karate --out o --force")
    assert not Path("o/transitions.csv").exists()


def test_repeat_gives_the_same_numbers_or_says_that_the_network_differs(sirqs):
    Path("net.csv").write_text("source,target,w\na,b,4\nb,c,2\nc,d,1\n")
    sirqs(
        "run net.csv --weights w --scale-weights --supervisors 1 --engine monte-carlo "
        "--replicates 9 --out a"
    )
    sirqs("run --repeat a/run.json --out b --threads 1")
    Path("net.csv").rename("moved.csv")
    sirqs("run moved.csv --repeat a/run.json --out c")
    assert len({Path(folder, "densities.csv").read_text() for folder in "abc"}) == 1
    Path("net.csv").write_text("source,target,w\na,b,4\nb,c,3\nc,d,1\n")
    assert "network differs" in sirqs("run --repeat a/run.json", 2).err
    assert "--beta would be ignored" in sirqs("run --repeat a/run.json --beta 0.3", 2).err


def test_events_and_groups_reach_the_record_and_repeat(sirqs):
    events = "--event step=2,state=Q,at=Texas,at=Iowa --event step=3,beta=1/2,w-p=0.1,0.2"
    sirqs(
        f"run football {events} --supervisors 2 --end-step 5 "
        "--background 0.01 --groups value --out a"
    )
    settings = sq.load_result("a").record["settings"]
    assert settings["events"][0]["who"]["labels"] == ["Texas", "Iowa"]
    assert settings["events"][1] == {"step": 3, "beta": 0.5, "w_p": [0.1, 0.2]}
    assert (settings["end_step"], settings["background"]) == ([5], 0.01)
    sirqs("run --repeat a --out b")
    assert Path("a/group_densities.csv").read_text() == Path("b/group_densities.csv").read_text()
    assert Path("b/groups.png").exists()
    sirqs("run football --groups name --out b --force")
    assert Path("b/groups.png").exists()
    assert sq.load_result("b").group_outcomes["group"].nunique() == 115
