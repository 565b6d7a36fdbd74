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


def test_inferred_blocks_are_written_for_use_again(sirqs):
    said = sirqs("draw karate --blocks --merge-blocks --export-blocks b.csv --out a.eps --seed 1")
    assert "nested stochastic block model" in said.err
    sirqs(
        "draw karate --vertex-table b.csv --blocks block --color I --cmap viridis --limits 0,1 "
        "--vertex-size degree --edge-color 0.8 --edge-width 0.5 --out b.svg --seed 1"
    )
    assert Path("a.eps").read_bytes().startswith(b"%!PS-Adobe-3.0 EPSF")
    assert "#cccccc" in Path("b.svg").read_text()
