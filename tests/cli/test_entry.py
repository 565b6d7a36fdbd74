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
from sirqs_gt.cli.entry import build_parser
from sirqs_gt.model.patrol.patrols import PATROLS
from tests.processes import start_sirqs

(_SUBPARSERS,) = build_parser()._subparsers._group_actions
COMMANDS = list(_SUBPARSERS.choices)


def help_of(command, capsys):
    with pytest.raises(SystemExit):
        main([command, "--help"])
    return capsys.readouterr().out


@pytest.mark.parametrize("command", COMMANDS)
def test_the_example_in_each_help_works_in_a_process_of_its_own(command, capsys, tmp_path):
    # In this process, an earlier import could hide that a command needs it.
    example = help_of(command, capsys).split("example:\n  sirqs ")[1]
    assert example.startswith(command)
    (tmp_path / "datasets").symlink_to(Path(__file__).parents[2] / "datasets")
    if command == "forecast":  # Its example goes on from that of fit.
        fit = help_of("fit", capsys).split("example:\n  sirqs ")[1]
        start_sirqs(*shlex.split(fit), cwd=tmp_path).communicate()
    strict = {**os.environ, "PYTHONWARNINGS": "default::FutureWarning"}
    process = start_sirqs(*shlex.split(example), cwd=tmp_path, env=strict)
    out, err = process.communicate()
    assert process.returncode == 0, out + err
    assert out + err
    assert "Warning" not in err


def test_help_knows_every_patrol_and_part(capsys):
    from sirqs_gt.paper import PARTS

    assert all(name in help_of("run", capsys) for name in PATROLS)
    assert all(name in help_of("reproduce", capsys) for name in PARTS if name[:3] != "fig")


def test_json(sirqs):
    assert json.loads(sirqs("info karate --json").out)["edges"] == 78
    out, err = sirqs("threshold karate --supervisors 3 --json")
    assert json.loads(out) == sq.threshold(sq.load_network("karate"), supervisors=3).as_dict()
    assert "far too low" in err
    assert not Path("sirqs-results").exists()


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
        ("sweep --vary beta=0.1", "needs a NETWORK"),
        ("run karate --event step=40,beta=0.1", "after the last step"),
        ("draw karate --steps 2 --event step=3,mu=0 --out a.png", "after the last step"),
        ("run karate --event step=2,state=Q", "needs a 'who'"),
        ("run karate --event step=2,state=Q,who=1,mu=0", "not both"),
        ("threshold karate --background 0.1", "no threshold"),
    ],
)
def test_bad_input_gets_one_message_and_writes_nothing(sirqs, line, cause):
    Path("empty.txt").touch()
    out, err = sirqs(line, 2)
    (message,) = (each for each in err.splitlines() if each.startswith("sirqs:"))
    assert cause in message
    assert (out, os.listdir()) == ("", ["empty.txt"])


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
    process.communicate()
    os.close(ours)
    assert process.returncode == 130
    assert b"Traceback" not in screen
    assert not os.listdir(tmp_path)


def test_without_graph_tool_the_error_says_how_to_get_it():
    hide = "import sys; sys.modules['graph_tool'] = None; "
    command = "from sirqs_gt.cli import main; sys.exit(main(['info', 'karate']))"
    for code, status in [(command, 2), ("import sirqs_gt; sirqs_gt.simulate", 1)]:
        done = subprocess.run([sys.executable, "-c", hide + code], capture_output=True, text=True)
        assert done.returncode == status
        assert "conda install -c conda-forge graph-tool" in done.stderr
