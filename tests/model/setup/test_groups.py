import warnings

import numpy as np
import pytest
from graph_tool import GraphView

import sirqs_gt as sq
from tests.graphs import graph_of

FOOTBALL = sq.load_network("football")


def names_and_sizes(g, groups):
    outcomes = sq.simulate(g, groups=groups, steps=0).group_outcomes
    return list(zip(outcomes["group"], outcomes["size"], strict=True))


def test_numbers_are_in_order_and_people_with_no_value_are_a_group():
    g = graph_of(5)
    g.vp["Age"] = g.new_vp("double", [10, 2, np.nan, 2, 2.5])
    g.vp["town"] = g.new_vp("string", ["b", "", "a", "b", ""])
    assert names_and_sizes(g, "age") == [("2", 2), ("2.5", 1), ("10", 1), ("(no value)", 1)]
    assert names_and_sizes(g, g.vp.town) == [("a", 1), ("b", 2), ("(no value)", 2)]
    assert names_and_sizes(g, {"3": "x", "0": "x"}) == [("x", 2), ("(no value)", 3)]
    assert names_and_sizes(GraphView(g, vfilt=[0, 1, 1, 0, 0]), "town") == [
        ("a", 1),
        ("(no value)", 1),
    ]


def test_a_block_model_gives_its_partition():
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # Of a missing GTK, on importing.
        __import__("graph_tool.draw")
        from graph_tool.inference import BlockState, NestedBlockState
    blocks = FOOTBALL.new_vp("int", np.arange(115) % 3)
    for state in (
        BlockState(FOOTBALL, b=blocks),
        NestedBlockState(FOOTBALL, bs=[blocks.a, np.zeros(3, int)]),
    ):
        assert names_and_sizes(FOOTBALL, state) == [("0", 39), ("1", 38), ("2", 38)]


def test_an_unknown_property_and_too_many_values():
    with pytest.raises(sq.SettingError, match="Did you mean 'value'"):
        sq.simulate(FOOTBALL, groups="valeu")
    with pytest.raises(sq.SettingError, match="No groups"):
        sq.simulate(FOOTBALL).group_densities  # noqa: B018
    assert sq.simulate(FOOTBALL, groups="name").group_outcomes["group"].nunique() == 115


def test_large_ids_beside_a_gap_never_merge():
    ids = [2**53, 2**53 + 1]
    assert [size for _, size in names_and_sizes(graph_of(3), [*ids, None])] == [1, 1, 1]
    with pytest.raises(sq.SettingError, match="give the ids as text"):
        names_and_sizes(graph_of(3), [*ids, np.nan])
