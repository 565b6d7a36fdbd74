import numba

from sirqs_gt.cli import main, run
from sirqs_gt.cli.entry import COMPILING
from sirqs_gt.common.jit import cached_jit


def test_the_command_says_once_that_it_compiles_and_not_when_it_need_not(monkeypatch, capsys):
    cached_jit(abs_of)  # As the model's kernels do on import, which sets numba's listener.
    kernels = [numba.njit(abs_of), numba.njit(abs_of)]
    monkeypatch.setattr(run, "_run", lambda *_, **__: [kernel(-1) for kernel in kernels] and None)
    for times in (1, 0):
        assert main(["run", "karate"]) == 0
        assert capsys.readouterr().err.count(COMPILING) == times


def abs_of(number):
    return abs(number)
