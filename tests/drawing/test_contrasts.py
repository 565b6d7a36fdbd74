import numpy as np
import pytest

import sirqs_gt as sq
from tests.drawing.support import assert_nothing_is_clipped


@pytest.mark.parametrize("groups", [None, np.arange(34) % 5])
def test_curves_stand_above_their_differences(karate, groups):
    scenarios = {"_$now_$": {}, "campaign": {"events": [sq.SetState(3, "Q", 9)]}}
    study = sq.contrast(
        karate, scenarios=scenarios, groups=groups, replicates=5, spreaders=5, seed=1
    )
    drawing = sq.plot_contrast(study)
    assert len(drawing.axes) == (2 if groups is None else 12)
    above, below = drawing.axes[-2 if groups is None else -3], drawing.axes[-1]
    rows = study.curves(group=None if groups is None else "4").query("scenario == 'campaign'")
    assert np.array_equal(above.lines[1].get_ydata(), rows["mean"])
    assert np.array_equal(below.lines[0].get_ydata(), rows["difference"])
    names = [text.get_text() for text in drawing.figure.legends[0].get_texts()]
    assert names == [*scenarios, "step 3: 9 put into Q (campaign)"]
    assert_nothing_is_clipped(drawing)


def test_every_scenario_has_its_own_look_and_many_groups_a_row_each(karate):
    scenarios = {f"s{number}": {"spreaders": number + 1} for number in range(7)}
    study = sq.contrast(
        karate, scenarios=scenarios, groups=np.arange(34), replicates=2, steps=2, seed=1, threads=1
    )
    assert len({line.get_color() for line in sq.plot_contrast(study, groups=False).ax.lines}) == 7
    rows = study.curves(group="3").query("scenario == 's6'")
    shown = sq.plot_contrast(study).axes[-1].images[0].get_array()
    assert np.array_equal(shown[4], rows["difference"])
