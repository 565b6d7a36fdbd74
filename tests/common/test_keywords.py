import inspect
import re

import pytest

import sirqs_gt as sq
from sirqs_gt.cli.entry import build_parser
from sirqs_gt.drawing.network.appearance import APPEARANCE
from sirqs_gt.model.setup.options import OPTIONS
from sirqs_gt.model.setup.parameters import RATES

RUNNING = ["simulate", "compare", "threshold", "allocate", "sweep", "contrast", "SIRQSState"]


@pytest.mark.parametrize("name", [*RUNNING, "draw", "draw_steps", "animate"])
def test_every_keyword_is_in_the_signature_and_the_docstring(name):
    function, declared = getattr(sq, name), OPTIONS if name in RUNNING else APPEARANCE
    parameters = inspect.signature(function).parameters
    assert all(each.kind is not each.VAR_KEYWORD for each in parameters.values())
    assert [key for key in declared if key not in parameters] == []
    assert [key for key in declared if not re.search(rf"\n{key}\b", function.__doc__)] == []


def test_the_defaults_that_are_shown_are_the_real_ones():
    g, defaults = sq.load_network("karate"), {name: each.default for name, each in OPTIONS.items()}
    assert sq.simulate(g, seed=1, **defaults).record == sq.simulate(g, seed=1).record


@pytest.mark.parametrize("name", RATES)
def test_a_declared_rate_reaches_the_command_the_record_and_sweeps(name):
    given = build_parser().parse_args(["run", f"--{name.replace('_', '-')}", "0.123"])
    assert vars(given)[name] in (0.123, [0.123])
    g, rates = sq.load_network("karate"), sq.Parameters(**{name: 0.123})
    assert sq.simulate(g, rates, supervisors=1).record["settings"][name] == 0.123
    grid = sq.sweep(g, vary={name: [0.1, 0.9]}, supervisors=1, engine="mmca", replicates=1)
    assert grid.results.seed.nunique() == 2
    assert f"\n{name}\n" in sq.Parameters.__doc__
