from datetime import timedelta

import numpy as np
import pandas as pd
import pytest

import sirqs_gt as sq
from sirqs_gt.analysis.fit.observations import Clock, read_observations
from sirqs_gt.model.setup.vertices import Vertices
from tests.fits import PATH, STAYING, fit, times
from tests.graphs import graph_of

STAMPS = ["2024-05-06 09:05", "2024-05-06 09:14:59", "2024-05-06 09:15", None, "2024-05-06 09:40"]


@pytest.fixture
def read(tmp_path):
    def steps_of(table, **clock):
        if isinstance(table, str):
            (tmp_path / "seen.csv").write_bytes(table.encode())
            table = tmp_path / "seen.csv"
        return read_observations(table, Vertices(PATH), Clock(**clock))[0]

    return steps_of


@pytest.mark.parametrize(
    "text",
    [
        "name,start,end\n0,0,2\n1,1,\n3,2,3\n",
        "\ufeffName;Start;End\r\n3;2,0;3\r\n0;0;2\r\n1;1;NA\r\n;;\r\n",
        "A rumor\n\nid\tnote\tstart\tend\n0\tx\t0\t2\n1.0\ty\t1\t\n3\tz\t2\t3\n4\t\t\t\n0\t\t0\t2",
    ],
)
@pytest.mark.filterwarnings("ignore:.*the title on line 1 skipped")
def test_spells_as_people_write_them(read, text):
    spells = read(text)
    assert (spells.steps, spells.start.tolist()) == (3, [0, 1, 4, 2, 4])
    assert spells.end.tolist() == [2, 4, 4, 3, 4]


@pytest.mark.parametrize(
    ("starts", "length"),
    [
        (STAMPS, "10min"),
        (STAMPS, 600),
        (pd.Series([pd.Timestamp(each, tz="UTC") for each in STAMPS]), timedelta(minutes=10)),
        ([0.5, 0.59, 0.6, None, 0.8], 0.1),
        (["13/05/2024", "19/05/2024", "20/05/2024", "", "03/06/2024"], "1 week"),
    ],
)
def test_clock_times_count_from_the_earliest(read, starts, length):
    assert read(times(starts), step_length=length).start.tolist() == [0, 0, 1, 4, 3]


def test_a_curve_by_date_keeps_its_gaps(read):
    seen = read("step,New spreaders\n2024-05-09,0\n2024-05-06,1\n2024-05-08,\n", step_length="1d")
    np.testing.assert_equal(seen.counts, [1, np.nan, np.nan, 0])
    assert seen.name == "new_spreaders"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name,start\n0,0\nx,1\n", "line 3: the network has no vertex 'x'.*--vertex-table"),
        ("name,start\n0,0\n1,1\n1,2\n", "line 4: '1' is listed before.*earliest row"),
        ("name,start,end\n0,0,1\n1,3,2\n", "line 3: '1' has an end that is not after.*correct"),
        ("name,start,end\n0,0,1\n1,,2\n", "line 3: '1' has an end but no start"),
        ("name,start\n0,0\n1,1.5\n", "line 3: the time '1.5' is not a step.*--step-length"),
        ("name,start\n0,0\n1,-1\n", "line 3: .*Leave a cell empty"),
        ("name,start\n0,1714986000\n", "line 2: .*--step-length"),
        ("name,start\n0,2024-05-06\n", "dates. Say how long a step lasts"),
        ("name,start\n0,0\n1,0\n", "all of it is at step 0"),
        ("name,start\n0,\n", "'start' is empty"),
        ("step,spreaders\n0,\n1,\n", "'spreaders' is empty"),
        ("name,time\n0,0\n", "needs 'name', 'start'"),
        ("step,spreaders,new_spreaders\n0,1,1\n", "either 'spreaders' or 'new_spreaders'"),
        ("step,spreaders\n0,1\n1,6\n", "line 3: the count 6 is above the network's 5.*Correct"),
        ("step,spreaders\n0,1\n1,0.4\n", "line 3: 0.4 is not a number of people"),
        ("step,spreaders\n0,1\n1,2\n1,3\n", "line 4: step 1 has a second row"),
        ("step,spreaders\n0,1\n,2\n", "line 3: the step is missing"),
    ],
)
def test_refusals_name_the_row_and_the_way_out(read, text, message):
    with pytest.raises(sq.NetworkError, match=rf"seen\.csv.*{message}"):
        read(text)


@pytest.mark.parametrize(
    ("table", "clock", "notice", "start"),
    [
        (times([0, 1, 5]), {"steps": 2}, "leaves out 1 later time", [0, 1, 3]),
        (times([1990, 1991, 1992]), {}, "before step 1990.*--step-length 1", [1990, 1991, 1992]),
        (times([0, 4, 6], [1, 9, 9]), {"step_length": 2}, "1 spell ended within", [0, 2, 3]),
        (times([0, 60, 120]), {"step_length": "1min"}, "takes as seconds", [0, 1, 2]),
        (times([0, 1, 2]).assign(stop=3), {}, "'stop' is not used", [0, 1, 2]),
    ],
)
def test_notices(read, table, clock, notice, start):
    with pytest.warns(sq.SIRQSWarning, match=notice):
        assert read(table, **clock).start[:3].tolist() == start


@pytest.mark.parametrize("length", [0, -1, "1month", "soon", True])
def test_a_step_has_a_fixed_length(read, length):
    with pytest.raises(sq.SettingError, match="step_length must be"):
        read(times(STAMPS), step_length=length)


def test_a_temporal_network_sets_the_clock():
    g = graph_of(5, PATH.get_edges(), time=[100, 110, 120, 130])
    options = {"times": "time", "window": 10, "steps": 4}
    with pytest.warns(sq.SIRQSWarning, match="taken as steps.*step_length of 10"):
        in_steps = fit(times([0, 1, 2]), STAYING, g, **options)
    in_unit = fit(times([109, 110, 125]), STAYING, g, step_length=10, **options)
    assert in_unit.rates.beta == in_steps.rates.beta == pytest.approx(2 / 3)
    with pytest.raises(sq.SettingError, match="Make them equal"):
        fit(times([100, 110]), STAYING, g, step_length=5, **options)


@pytest.mark.parametrize("hour", [(1, "h"), (3600 * 10**9, "ns"), (2, "30m")])
def test_a_step_may_be_numpys_length_of_time(read, hour):
    length = np.timedelta64(*hour)
    seen = "name,start\n0,2024-05-06 09:00\n1,2024-05-06 11:30\n"
    assert read(seen, step_length=length).start[:2].tolist() == [0, 2]
    with pytest.warns(sq.SIRQSWarning, match="takes as seconds"):
        assert read("name,start\n0,0\n1,9000\n", step_length=length).start[:2].tolist() == [0, 2]


@pytest.mark.parametrize("length", [(1, "M"), (1, "Y"), (1,), ("NaT", "s")])
def test_numpys_times_of_no_fixed_length_are_refused_as_a_step(read, length):
    seen = "name,start\n0,2024-05-06 09:00\n1,2026-05-06 11:30\n"
    with pytest.raises(sq.SettingError, match="step_length must be"):
        read(seen, step_length=np.timedelta64(*length))


def test_days_stay_apart_where_the_clocks_go_forward(read):
    days = ["2024-03-30T00:00+01:00", "2024-03-31T00:00+01:00", "2024-04-01T00:00+02:00"]
    with pytest.warns(sq.SIRQSWarning, match="change of clocks"):
        seen = read(pd.DataFrame({"name": [0, 1, 2], "start": days}), step_length="1d")
    assert seen.start[:3].tolist() == [0, 1, 2]
