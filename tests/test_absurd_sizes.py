"""Sizes that no machine could serve are refused before any work."""

import pytest

import sirqs_gt as sq
from sirqs_gt.cli import main

KARATE = sq.load_network("karate")
CALLS = {
    "an axis": lambda n: sq.sweep(KARATE, vary={"supervisors": range(n)}),
    "a cell's supervisors": lambda n: sq.sweep(KARATE, vary={"supervisors": [1, n]}),
    "a scenario's": lambda n: sq.contrast(KARATE, scenarios={"a": {}, "b": {"supervisors": n}}),
    "shifts": lambda n: sq.simulate(KARATE, supervisors=2, start_step=range(n)),
    "panels": lambda n: sq.draw_steps(sq.SIRQSState(KARATE), steps=[0, n]),
    "a film": lambda n: sq.animate(sq.SIRQSState(KARATE), "film.gif", steps=n),
}


@pytest.mark.parametrize("size", [10**12, 10**30])
@pytest.mark.parametrize("call", CALLS)
def test_a_function_refuses(call, size, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(sq.SIRQSError, match=r"Ask for less|Give fewer|can go up to"):
        CALLS[call](size)


@pytest.mark.parametrize("command", ["draw karate --steps", "reproduce --replicates"])
def test_a_command_refuses_and_writes_nothing(command, tmp_path, capsys):
    assert main([*command.split(), str(10**12), "--out", str(tmp_path / "out.png")]) == 2
    assert "1,000,000,000,000" in capsys.readouterr().err
    assert not list(tmp_path.iterdir())
