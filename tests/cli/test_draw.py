from pathlib import Path

import sirqs_gt as sq


def test_draw_exports_and_draws_panels(sirqs):
    sirqs(
        "draw karate --supervisors 3 --steps 2 --color confrontation "
        "--out a.svg --export a.graphml --seed 1"
    )
    sirqs("draw karate --panels 0,2 --k-core 2 --out b.png")
    assert sq.load_network("a.graphml").num_edges() == 78
    assert Path("b.png").read_bytes().startswith(b"\x89PNG")
