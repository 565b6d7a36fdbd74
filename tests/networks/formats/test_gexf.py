import pytest

from sirqs_gt.errors import SIRQSWarning
from tests.networks.support import labels


def test_gexf_spells_are_not_dropped_in_silence(load):
    text = '<gexf><graph><node id="a"><spells><spell start="1"/></spells></node></graph></gexf>'
    with pytest.warns(SIRQSWarning, match="Spells"):
        assert labels(load(text)) == ["a"]
