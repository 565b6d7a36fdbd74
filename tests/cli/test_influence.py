"""`sirqs influence`, and placement by its folder or by a vertex attribute."""

import json
import shutil
from pathlib import Path

import numpy as np

import sirqs_gt as sq

LESMIS = sq.load_network("lesmis")
RUN = "lesmis --steps 2 --replicates 2 --seed 1 --threads 1"


def settings_in(file):
    return json.loads(Path(file).read_text())["settings"]


def test_the_command_gives_the_librarys_table(sirqs):
    said = sirqs(f"influence {RUN} --beta 0.5 --vertices Valjean,Myriel --vertices Javert --out r")
    names = ["Valjean", "Myriel", "Javert"]
    same = sq.influence(
        LESMIS, sq.Parameters(beta=0.5), vertices=names, steps=2, replicates=2, seed=1
    )
    assert said.out == f"{same!r}\n"
    assert "Wrote r/influence.csv, r/centralities.csv, r/influence.png" in said.err
    assert "no value for 74 of the 77" in sirqs(f"run {RUN} --spreader-placement r", 2).err
    assert "label 'Nobody'" in sirqs(f"influence {RUN} --vertices Nobody", 2).err
    assert "needs the monte-carlo engine" in sirqs(f"influence {RUN} --engine mmca", 2).err
    assert "does not take '--spreaders'" in sirqs(f"influence {RUN} --spreaders 3", 2).err


def test_placement_by_a_folder_or_an_attribute(sirqs, monkeypatch):
    monkeypatch.setattr("sirqs_gt.cli.terminal.files_of", lambda result: result.FILES)
    monkeypatch.setattr("sirqs_gt.drawing.output.Drawing.save", lambda *_: None)
    ranking = sq.influence(LESMIS, steps=3, seed=1, out="study/r")
    by_influence = {"ranking": np.argsort(-ranking.reached.a, kind="stable").tolist()}
    by_age = {"ranking": list(range(77))[::-1]}
    ages = "".join(f"{name},{age}\n" for age, name in enumerate(LESMIS.vp.name))
    Path("ages.csv").write_text(f"name,age\n{ages}")
    run = f"{RUN} --vertex-table ages.csv"

    event = "--event step=1,state=Q,who=5,placement=study/r"
    sirqs(f"run {run} --spreader-placement age {event} --out a")
    found = settings_in("a/run.json")
    assert (found["spreader_placement"], found["events"][0]["placement"]) == (by_age, by_influence)

    Path("study/plans.toml").write_text(
        'vigilant = 5\n[scenarios.a]\nvigilant_placement = "r"\n[scenarios.b]\n'
    )
    sirqs(f"contrast {run} study/plans.toml --supervisors 1 --supervisor-placement study/r --out b")
    assert settings_in("b/contrast.json")["vigilant_placement"] == by_influence

    sirqs(f"sweep {run} --vary spreader_placement=age,degree,study/r --out c")
    assert sq.load_result("c").axes["spreader_placement"] == ["age", "degree", "study/r"]
    assert settings_in("c/sweep.json")["spreader_placement"] == by_age

    assert "Did you mean 'age'" in sirqs(f"run {run} --spreader-placement agee", 2).err
    shutil.copytree("study/r", "age")
    assert "taken as the vertex attribute" in sirqs(f"run {run} --spreader-placement age").err
    Path("pair.csv").write_text("source,target\nNapoleon,Valjean\n")
    said = sirqs("run pair.csv --spreaders 1 --spreader-placement study/r --out d").err
    assert "made on another network" in said
    assert settings_in("d/run.json")["spreader_placement"] == {"ranking": [1, 0]}
