import pytest

from sirqs_gt.errors import SIRQSWarning
from tests.networks.support import labels


@pytest.mark.parametrize("twin", ["CHLOÉ", "Chloe\u0301", "Chloé."])
def test_look_alikes_stay_apart_with_a_notice(twin, load):
    with pytest.warns(SIRQSWarning, match="look alike"):
        assert labels(load(f"source,target\nChloé,ida\nida,{twin}\n")) == ["Chloé", "ida", twin]


def test_ids_that_a_spreadsheet_rounded_are_pointed_out(load):
    with pytest.warns(SIRQSWarning, match="spreadsheet rounded"):
        assert labels(load("source,target\n1.15292E+18,7\n")) == ["1.15292E+18", "7"]


@pytest.mark.parametrize(("one", "other"), [("work", "Work"), ("a", "A")])
def test_layers_that_look_alike_stay_apart_with_a_notice(one, other, load):
    with pytest.warns(SIRQSWarning, match=f"'{one}' and '{other}' look alike, but are two layers"):
        assert load(f"x,y,{one}\nx,y,{other}\n", layers=3).num_edges() == 2
