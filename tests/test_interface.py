"""The two promises: the public interface stays, and what users stored opens."""

import argparse
import dataclasses
import inspect
import re
import shutil
from pathlib import Path

import pandas as pd
import pytest

import sirqs_gt as sq
from sirqs_gt.cli.entry import build_parser

PINNED, STORED = Path(__file__).with_name("interface.txt"), Path(__file__).with_name("stored")
MADE_BY_USERS = (sq.Parameters, sq.SetRates, sq.SetState, sq.SIRQSState, sq.Model, sq.Transition)


def signature(name, function):
    """Yield the function with its arguments; then, once pinned, each one that it has gained."""
    found = inspect.signature(function)
    bare = [each.replace(annotation=each.empty) for each in found.parameters.values()]
    first = next(
        (line for line in PINNED.read_text().splitlines() if line.startswith(f"{name}(")), None
    )
    if first is None:
        yield name + str(found.replace(parameters=bare, return_annotation=found.empty))
        return
    pinned = re.findall(r"[(\s](\w+)(?=[=,)])", first)
    for each in bare:
        if (
            each.name not in pinned
            and each.kind is each.KEYWORD_ONLY
            and each.default is not each.empty
        ):
            yield f"{name}: {each}"
    kept = [
        each
        for each in bare
        if each.name in pinned or each.kind is not each.KEYWORD_ONLY or each.default is each.empty
    ]
    if first.endswith("**options)") and bare[-1].kind is not bare[-1].VAR_KEYWORD:
        kept.append(inspect.Parameter("options", inspect.Parameter.VAR_KEYWORD))
    # Keywords are given by name, so their order is no part of the promise.
    kept.sort(
        key=lambda each: (
            each.kind,
            pinned.index(each.name)
            if each.kind is each.KEYWORD_ONLY and each.name in pinned
            else 0,
        )
    )
    yield name + str(found.replace(parameters=kept, return_annotation=found.empty))


def python_interface():
    for name in sorted(sq.__all__):
        value = getattr(sq, name)
        called = inspect.isfunction(value) or value in MADE_BY_USERS
        yield from signature(name, value) if called else [name]
        if value is sq.Options:
            yield from (f"Options.{option}" for option in sorted(value.__annotations__))
        elif inspect.isclass(value) and not issubclass(value, Exception):
            fields = (
                [each.name for each in dataclasses.fields(value)]
                if dataclasses.is_dataclass(value)
                else []
            )
            assigned = re.findall(r"self\.(\w+)(?=[:,]| =)", inspect.getsource(value))
            for member in sorted({*dir(value), *fields, *assigned}):
                if not member.startswith("_"):
                    method = getattr(value, member, None)
                    full = f"{name}.{member}"
                    yield from signature(full, method) if inspect.isfunction(method) else [full]


def command_interface():
    (commands,) = (
        each for each in build_parser()._actions if isinstance(each, argparse._SubParsersAction)
    )
    for name, parser in commands.choices.items():
        yield from (f"sirqs {name} {flag}" for flag in sorted(parser._option_string_actions))


def test_the_interface_is_the_pinned_one():
    assert {*python_interface(), *command_interface()} == set(PINNED.read_text().splitlines())


@pytest.mark.parametrize("run", ["run-v1", "run-v1-extended"])
def test_a_stored_run_repeats(run):
    g = (
        sq.load_network(STORED / "contacts.csv", layers="channel", times="time")
        if "extended" in run
        else None
    )
    again = sq.repeat(STORED / run / "run.json", g).densities
    pd.testing.assert_frame_equal(again, sq.read_table(STORED / run / "densities.csv"), rtol=1e-12)


SWEEPS = {
    "sweep-v1": {"vary": {"beta": [0.1, 0.4], "supervisors": [0, 6]}},
    "sweep-v2-grown": {"vary": {"beta": [0.1, 0.2, 0.4], "supervisors": [0, 6]}},
    "sweep-v2-options": {
        "vary": {"patrol": ["degree", "uniform"], "end_step": [3, 5]},
        "supervisors": 2,
    },
}
RUN = {"spreaders": 3, "steps": 10, "replicates": 3}


def without_reach(table):
    """Runs that are made now have a measure that the stored ones lack."""
    if "measure" in table:
        return table[table["measure"] != "reach"].reset_index(drop=True)
    return table.drop(columns="reach", errors="ignore")


def stopped_after_two(name, tmp_path):
    folder = shutil.copytree(STORED / name, tmp_path / name)
    journal = folder / "cells.log"
    journal.write_bytes(b"".join(journal.read_bytes().splitlines(keepends=True)[:2]))
    return folder


@pytest.mark.parametrize("name", SWEEPS)
def test_a_stored_sweep_opens_repeats_and_carries_on(name, tmp_path):
    stored, folder = sq.read_table(STORED / name / "results.csv"), stopped_after_two(name, tmp_path)
    with pytest.warns(sq.SIRQSWarning, match="2 of [46] cells"):
        resumed = sq.sweep(sq.load_network("karate"), **SWEEPS[name], **RUN, out=folder)
    for each in (sq.load_sweep(STORED / name), sq.repeat(STORED / name), resumed):
        pd.testing.assert_frame_equal(
            without_reach(each.results), stored, check_dtype=name == "sweep-v1"
        )


def test_a_stored_contrast_opens_repeats_and_carries_on(tmp_path):
    home, folder = STORED / "contrast-v1", stopped_after_two("contrast-v1", tmp_path)
    campaign = {"events": [sq.SetRates(3, beta=0.05)]}
    study = {"scenarios": {"none": {}, "four": {"supervisors": 4}, "campaign": campaign}, **RUN}
    with pytest.warns(sq.SIRQSWarning, match="2 of 3 scenarios"):
        resumed = sq.contrast(
            sq.load_network("karate"), groups=["a"] * 17 + ["b"] * 17, out=folder, **study
        )
    files = {"table": "contrast", "group_table": "contrast_groups", "outcomes": "contrast_outcomes"}
    for each in (sq.load_result(home), sq.repeat(home), resumed):
        for name, stem in files.items():
            stored = sq.read_table(home / f"{stem}.csv")
            measured = stored.columns.drop(["low", "high"], errors="ignore")
            pd.testing.assert_frame_equal(
                without_reach(getattr(each, name))[measured], stored[measured], check_dtype=False
            )


def test_a_stored_forecast_opens_and_its_fit_gives_it_again():
    stored = sq.load_result(STORED / "forecast-v1")
    assert "A forecast: its step 0 is step 4" in repr(stored)
    fit = sq.load_result(STORED / "fit-v1", sq.load_network("karate"))
    pd.testing.assert_frame_equal(fit.forecast(5, replicates=4, seed=1).densities, stored.densities)


if __name__ == "__main__":
    lines = [*PINNED.read_text().splitlines(), *python_interface(), *command_interface()]
    PINNED.write_text("\n".join(dict.fromkeys(lines)) + "\n")  # It only ever gains lines.
