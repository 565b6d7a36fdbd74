from pathlib import Path

from sirqs_gt.cli.terminal import output_folder


def test_a_label_cannot_steer_the_terminal(sirqs):
    Path("net.csv").write_text("source,target\nred\x1b[31m,b\n")
    assert "\x1b" not in sirqs("run net.csv --spreaders-at red[31m", 2).err


def test_commands_side_by_side_get_a_folder_each(sirqs):
    with output_folder({}, "run", ()) as (reserved, _):
        assert "run-2" in sirqs("run karate").err
        assert reserved.name == "run-1"
