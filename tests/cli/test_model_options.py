import json
from pathlib import Path

import sirqs_gt as sq


def test_every_extension_reaches_the_record_and_repeats(sirqs):
    Path("net.csv").write_text("source,target,kind,t\na,b,x,0\nb,c,y,5\nc,a,x,12\nc,d,y,14\n")
    Path("people.csv").write_text("name,trust\na,0.1\nb,0.9\nc,0.5\nd,1\n")
    options = (
        "net.csv --directed --layers kind --layer-weights x=0.5 --beat-layers y "
        "--times t --window 10 --cycle "
        "--vertex-table people.csv --beta trust "
        "--w-p 0.2,0.9 --success 0.5 --start-step 0,1 --evasion nearest --patrol degree --steps 6"
    )
    sirqs(f"run {options} --supervisors 2 --out a")
    record = json.loads(Path("a/run.json").read_text())
    assert record["network"]["directed"]
    assert (
        record["settings"].items()
        >= {
            "beta": {"per_vertex": [0.1, 0.9, 0.5, 1]},
            "w_p": [0.2, 0.9],
            "success": [0.5],
            "start_step": [0, 1],
            "layer_weights": {"x": 0.5, "y": 1},
            "beat_layers": ["y"],
            "window": 10,
            "evasion": "nearest",
            "patrol": "degree",
        }.items()
    )
    sirqs("run --repeat a --out b")
    assert Path("a/densities.csv").read_text() == Path("b/densities.csv").read_text()
    sirqs(f"allocate {options} --supervisors 1,2 --out c")
    sirqs(f"sweep {options} --vary supervisors=1,2 --out d")
    assert (len(sq.read_table("c/allocation.csv")), len(sq.read_table("d/results.csv"))) == (3, 40)
