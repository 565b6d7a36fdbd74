import re
import tracemalloc
from datetime import timedelta
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import sirqs_gt as sq
from sirqs_gt.analysis.fit.clock import Clock
from sirqs_gt.analysis.fit.observations import read_observations
from sirqs_gt.model.setup.vertices import Vertices
from tests.fits import PATH, STAYING, fit, times
from tests.graphs import graph_of

CASES = Path(__file__).with_name("cases")
STAMPS = ["2024-05-06 09:05", "2024-05-06 09:14:59", "2024-05-06 09:15", None, "2024-05-06 09:40"]


@pytest.fixture
def read(tmp_path):
    def steps_of(table, columns=None, **clock):
        if isinstance(table, str):
            (tmp_path / "seen.csv").write_bytes(table.encode())
            table = tmp_path / "seen.csv"
        return (
            read_observations(table, Vertices(PATH), Clock(**clock), None, columns)
            .only()
            .observed(5)
        )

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
        ("name,start,end\n0,0,1\n1,1,2\n1,1,3\n", "line 4: '1' is listed before, with another"),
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
        (times([45366, 45367, 45368]), {"step_length": "1s"}, "spreadsheet's days", [0, 1, 2]),
        (times([0, 60, 120]), {"step_length": "1min"}, "takes as seconds", [0, 1, 2]),
        (times([0, 1, 2]).assign(stop=3), {}, "'stop' is not used", [0, 1, 2]),
    ],
)
def test_notices(read, table, clock, notice, start):
    with pytest.warns(sq.SIRQSWarning, match=notice):
        assert read(table, **clock).start[:3].tolist() == start


@pytest.mark.parametrize("length", [0, -1, "1.5months", "soon", True])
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


@pytest.mark.parametrize("length", [(1,), ("NaT", "s"), ("NaT", "M")])
def test_numpys_times_of_no_fixed_length_are_refused_as_a_step(read, length):
    seen = "name,start\n0,2024-05-06 09:00\n1,2026-05-06 11:30\n"
    with pytest.raises(sq.SettingError, match="step_length must be"):
        read(seen, step_length=np.timedelta64(*length))


def test_days_stay_apart_where_the_clocks_go_forward(read):
    days = ["2024-03-30T00:00+01:00", "2024-03-31T00:00+01:00", "2024-04-01T00:00+02:00"]
    with pytest.warns(sq.SIRQSWarning, match="change of clocks"):
        seen = read(pd.DataFrame({"name": [0, 1, 2], "start": days}), step_length="1d")
    assert seen.start[:3].tolist() == [0, 1, 2]


def case(file, network="net.csv", **clock):
    vertices = Vertices(sq.load_network(CASES / network))
    found = read_observations(CASES / file, vertices, Clock(**clock))
    return found.only().observed(vertices.count)


@pytest.mark.parametrize(
    ("file", "network", "length", "notice"),
    [
        ("rowid-and-node.csv", "net-num.csv", None, "from 'node', as 'id' may only number"),
        ("epoch-ms.csv", "net.csv", "1h", "takes as milliseconds since 1970"),
        ("epoch-ms.csv", "net.csv", 3_600_000, "lasts 3600 seconds"),
        ("date-and-zoned-east.csv", "net.csv", "1d", r"zone is missing in \d+ times"),
    ],
)
def test_one_cascade_in_the_ways_that_people_keep_it(file, network, length, notice):
    options = {"free": ["beta", "background"], "step_length": length}
    with pytest.warns(sq.SIRQSWarning, match=notice):
        found = fit(CASES / file, STAYING, sq.load_network(CASES / network), **options)
    assert found.rates.beta == pytest.approx(0.0355, abs=5e-5)


@pytest.mark.parametrize(
    ("file", "length", "notice"),
    [
        ("na-onset.csv", "1d", "start is missing for 43 people, such as 'p1'"),
        ("curve-weekly.csv", "1d", "4 counts are mostly 7 steps apart"),
        ("curve-cum-short.csv", None, "8 counts of new spreaders never fall"),
        ("curve-monthly.csv", "4weeks", "first of a month"),
        ("epoch-ms.csv", "20h", r"step 0 holds 1\d\d of the 199 starts"),
    ],
)
def test_what_may_mean_something_else_is_counted(file, length, notice):
    with pytest.warns(sq.SIRQSWarning) as notices:
        case(file, step_length=length)
    assert any(re.search(notice, str(each.message)) for each in notices)


@pytest.mark.filterwarnings("error")
def test_a_curve_by_day_or_by_month_has_the_counts_of_the_cascade():
    clean = case("steps.csv")
    counts = np.bincount(clean.start)[:-1].tolist()
    assert case("curve-date-header.csv", step_length="1d").counts.tolist() == counts
    assert case("curve-monthly.csv", step_length="1month").counts.tolist() == counts


@pytest.mark.parametrize(
    ("starts", "length"),
    [
        (["2023-12-31", "2024-01-01", "2024-02-29 23:59"], "month"),
        (["2023-12", "2024-01", "2024-02"], np.timedelta64(1, "M")),
        (["Dec 2023", "March 2024", "Aug 2024"], "3 months"),
        (["2023-12-01T00:00+02:00", "2024-01-01T00:00+02:00", "2024-02-01T00:00+03:00"], "1mo"),
        (["2020-05-01", "2021-05-01", "2022-05-01"], "1year"),
    ],
)
def test_calendar_months(read, starts, length):
    assert read(times(starts), step_length=length).start[:3].tolist() == [0, 1, 2]


def test_months_need_dates(read):
    with pytest.raises(sq.NetworkError, match="need dates"):
        read(times([1, 2, 3]), step_length="1month")


TWEETS = pd.DataFrame(
    [
        ("007", "2", "2024-05-06 09:20"),
        ("7", "4", "2024-06-01 12:00"),
        ("007", "1", "2024-05-06 09:00"),
        ("007", "2", "2024-05-06 09:10"),
        ("7", "1", "2024-06-01 12:35"),
        ("alone", "1", "2024-07-01 00:00"),
    ],
    columns=["thread", "by", "At"],
).assign(name="A. Person")
ROLES = {"cascade": "thread", "name": "by", "start": "at"}


def test_each_cascade_has_its_own_clock_and_first_starts(tmp_path):
    TWEETS.to_csv(tmp_path / "tweets.csv", index=False)
    with pytest.warns(sq.SIRQSWarning, match="first start counts for 1 person.*such as '2'"):
        found = read_observations(
            tmp_path / "tweets.csv", Vertices(PATH), Clock(step_length="10min"), columns=ROLES
        )
    starts = {name: each.observed(5).start.tolist() for name, each in found.cascades.items()}
    assert starts == {"007": [2, 0, 1, 2, 2], "7": [4, 3, 4, 4, 0], "alone": [1, 0, 1, 1, 1]}
    assert found.cascades["7"].timeline.at(3) == np.datetime64("2024-06-01T12:30")
    assert "line 5: why" in str(found.cascades["007"].refusal(2, "why"))
    assert "'thread' as cascade, 'by' as name, 'At' as start (not used: 'name')" in found.reading
    assert "Step 0 holds 3 of the 5 starts" in found.reading


def test_curves_of_several_cascades():
    table = pd.DataFrame({"cascade": list("abab"), "step": [5, 0, 7, 1], "spreaders": [1, 2, 3, 4]})
    with pytest.warns(sq.SIRQSWarning, match="its own first step"):
        found = read_observations(table, Vertices(PATH), Clock()).cascades
    np.testing.assert_equal(
        [found[name].observed(5).counts for name in "ab"], [[1, np.nan, 3], [2, 4]]
    )


def test_memory_grows_with_the_rows():
    vertices = Vertices(graph_of(20_000, [(0, 1)]))
    rows = np.arange(4000)
    table = pd.DataFrame({"cascade": rows // 2, "name": rows, "start": rows % 2})
    tracemalloc.start()
    found = read_observations(table, vertices, Clock())
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert len(found.cascades) == 2000
    assert peak < 2000 * 20_000 / 4


def test_the_fit_tells_which_columns_it_read():
    table = times([0, 1, 3]).rename(columns={"start": "t"})
    found = fit(table, STAYING, PATH, observed_columns={"start": "t"}, replicates=39)
    assert "'name' as name, 't' as start" in " ".join(str(found).split())


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"strat": "At"}, "key 'strat'. Did you mean 'start'"),
        ({"start": "Att"}, "no column 'Att' for --observed-columns"),
        ({"start": "At", "end": "At"}, "one column for two things"),
        ({"start": "At", "spreaders": "by"}, "It needs 'name', 'start'"),
        (["by", "At"], "must be a dict"),
    ],
)
def test_columns_that_cannot_be_used(read, columns, message):
    with pytest.raises(sq.SIRQSError, match=message):
        read(TWEETS, columns, step_length="1h")


def test_a_column_that_may_hold_cascades_is_pointed_out(read):
    with pytest.warns(sq.SIRQSWarning, match="'thread_id' is not used.*cascade=COLUMN"):
        read(times([0, 1]).assign(thread_id=["a", "b"]))


def test_too_many_steps(read):
    with pytest.raises(sq.SettingError, match="at most 1,000,000 steps"):
        read(times([0, 1]), steps=3 * 10**9)
