import fcntl
import json
import os
import pty
import re
import shlex
import signal
import struct
import subprocess
import sys
import termios
from pathlib import Path

import pytest

import sirqs_gt as sq
from sirqs_gt.cli import main
from sirqs_gt.cli.terminal import output_folder
from sirqs_gt.cli.values import series
from sirqs_gt.model.patrol.patrols import PATROLS
from tests.processes import start_sirqs

COMMANDS = (
    "info",
    "run",
    "compare",
    "threshold",
    "allocate",
    "sweep",
    "draw",
    "animate",
    "reproduce",
)


@pytest.fixture
def sirqs(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run(line, status=0):
        assert main(shlex.split(line)) == status, capsys.readouterr().err
        return capsys.readouterr()

    return run


def help_of(command, capsys):
    with pytest.raises(SystemExit):
        main([command, "--help"])
    return capsys.readouterr().out


@pytest.mark.parametrize("command", COMMANDS)
def test_the_example_in_each_help_works(sirqs, capsys, command):
    example = help_of(command, capsys).split("example:\n  sirqs ")[1]
    assert example.startswith(command)
    assert any(sirqs(example))


def test_help_knows_every_patrol_and_part(capsys):
    from sirqs_gt.paper import PARTS

    assert all(name in help_of("run", capsys) for name in PATROLS)
    assert all(name in help_of("reproduce", capsys) for name in PARTS if name[:3] != "fig")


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


def test_json(sirqs):
    assert json.loads(sirqs("info karate --json").out)["edges"] == 78
    out, err = sirqs("threshold karate --supervisors 3 --json")
    assert json.loads(out) == sq.threshold(sq.load_network("karate"), supervisors=3).as_dict()
    assert "far too low" in err
    assert not Path("sirqs-results").exists()


def test_a_sweep_finds_its_default_folder_again(sirqs):
    first, second = (sirqs("sweep karate --vary mu=0.1,0.2") for _ in range(2))
    assert first.out == second.out
    assert "2 of 2 cells are already stored" in second.err


def test_draw_exports_and_draws_panels(sirqs):
    sirqs(
        "draw karate --supervisors 3 --steps 2 --color confrontation "
        "--out a.svg --export a.graphml --seed 1"
    )
    sirqs("draw karate --panels 0,2 --k-core 2 --out b.png")
    assert sq.load_network("a.graphml").num_edges() == 78
    assert Path("b.png").read_bytes().startswith(b"\x89PNG")


def test_ranges_hold_the_numbers_that_one_would_type():
    assert series("0.1:0.8:8") == [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8]
    assert series("0:20:3") == series("0, 10,20") == [0, 10, 20]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("run karate --beta 1.5", "beta must be a number from 0 to 1"),
        ("run karate --mu nan", "mu must be"),
        ("run karate --beta high", "neither a number nor a vertex attribute"),
        ("run lesmis --spreaders-at Valjan", "Did you mean 'Valjean'"),
        ("run lesmis --spreaders-at Javert --vigilant-at Javert", "two states"),
        ("run lesmis --spreaders-at Javert --spreaders 2", "not both"),
        ("run karate --spreaders 35", "more than the network's 34"),
        ("run missing.csv", "missing.csv"),
        ("run empty.txt", "empty"),
        ("run karate --transitions", "would be ignored"),
        ("run karate --superviors 3", "Did you mean '--supervisors'"),
        ("run karate --steps many", "--steps"),
        ("run karate --out empty.txt", "not a folder"),
        ("run", "needs a NETWORK"),
        ("", "COMMAND"),
        ("compare karate --engine mmca", "does not take '--engine'"),
        ("compare karate --patrol coordinated", "cannot run"),
        ("threshold karate --beta 0.1", "would be ignored"),
        ("threshold polblogs --directed", "directed network"),
        ("sweep karate --vary beta=0.1:0.2", "first:last:count"),
        ("sweep karate --vary beta=0.1 --beta 0.2", "would be ignored"),
        ("sweep karate --vary beta=0.1 --vary beta=0.2", "twice"),
        ("sweep karate --vary beta=0.1 --measure peak", "Did you mean 'peak_I'"),
        ("draw karate --out a.jpg", ".jpg"),
        ("draw karate --out a.png --export a.txt", ".txt"),
        ("draw karate --out a.png --panels 1,2 --steps 3", "--panels"),
        ("reproduce --only fig9", "fig9"),
    ],
)
def test_bad_input_gets_one_message_and_writes_nothing(sirqs, line, cause):
    Path("empty.txt").touch()
    out, err = sirqs(line, 2)
    (message,) = (each for each in err.splitlines() if each.startswith("sirqs:"))
    assert cause in message
    assert (out, os.listdir()) == ("", ["empty.txt"])


def test_a_label_cannot_steer_the_terminal(sirqs):
    Path("net.csv").write_text("source,target\nred\x1b[31m,b\n")
    assert "\x1b" not in sirqs("run net.csv --spreaders-at red[31m", 2).err


def test_a_terminal_gets_a_bar_and_ctrl_c_no_traceback(tmp_path):
    ours, theirs = pty.openpty()
    fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("4H", 24, 80, 0, 0))
    arguments = ["run", "email-Enron", "--supervisors", 500, "--steps", 10**5, "--replicates", 2]
    process = start_sirqs(*arguments, stderr=theirs, cwd=tmp_path)
    os.close(theirs)
    screen = b""
    while not re.search(rb" [1-9]\d*/200000", screen):
        screen += os.read(ours, 4096)
    process.send_signal(signal.SIGINT)
    while b"Interrupted" not in screen:
        screen += os.read(ours, 4096)
    assert process.wait() == 130
    assert b"Traceback" not in screen
    assert not os.listdir(tmp_path)


def test_without_graph_tool_the_error_says_how_to_get_it():
    hide = "import sys; sys.modules['graph_tool'] = None; "
    command = "from sirqs_gt.cli import main; sys.exit(main(['info', 'karate']))"
    for code, status in [(command, 2), ("import sirqs_gt; sirqs_gt.simulate", 1)]:
        done = subprocess.run([sys.executable, "-c", hide + code], capture_output=True, text=True)
        assert done.returncode == status
        assert "conda install -c conda-forge graph-tool" in done.stderr


def test_commands_side_by_side_get_a_folder_each(sirqs):
    with output_folder({}, "run", ()) as (reserved, _):
        assert "run-2" in sirqs("run karate").err
        assert reserved.name == "run-1"


def test_a_sweep_too_large_to_plot_still_succeeds(sirqs):
    axes = "--vary beta=0.1,0.2 --vary mu=0.1,0.2 --vary xi=0:1:7 --vary supervisors=0:12:6"
    assert "no plot" in sirqs(f"sweep karate {axes} --steps 1 --replicates 1 --out o").err
    assert set(sq.read_table("o/results.csv").supervisors) == {0, 2, 5, 7, 10, 12}
