import numpy as np
import pandas as pd
import pytest

from sirqs_gt.errors import NetworkError, SettingError, SIRQSWarning
from sirqs_gt.networks import describe_network, load_network, reading_of
from sirqs_gt.networks.raw import objects
from sirqs_gt.networks.times import parse_times
from tests.networks.support import edges

DAY = 86_400


@pytest.fixture
def times(load):
    """Return a function that loads these cells as the times of a path's edges."""

    def read(*cells, delimiter=";", **options):
        rows = [["source", "target", "t"]]
        rows += [[f"v{at}", f"v{at + 1}", f'"{cell}"'] for at, cell in enumerate(cells)]
        g = load("\n".join(map(delimiter.join, rows)), times="t", **options)
        return g.ep["time"].a.tolist()

    return read


@pytest.mark.parametrize(
    ("cells", "options"),
    [
        (["01/02/2024", "15/03/2024"], {}),
        (["2/1/2024 12:00 AM", "3/15/2024"], {}),
        (["Feb 1, 2024", "March 15, 2024"], {}),
        (["01.02.24", "2024-03-15"], {"time_format": "dmy"}),
        (["02/01/2024", "March 15, 2024"], {"time_format": "mdy"}),
        (["24/02/01", "24/03/15"], {"time_format": "ymd"}),
    ],
)
def test_typed_dates_equal_iso(cells, options, times):
    assert (
        times(*cells, **options) == times("2024-02-01", "2024-03-15") == [19754 * DAY, 19797 * DAY]
    )


@pytest.mark.parametrize(
    ("cells", "options", "message"),
    [
        (["01/01/2024", "01/02/2024"], {}, "line 3: .*no row tells.*--time-format dmy or mdy"),
        (["24-03-15"], {}, "--time-format dmy or ymd"),
        (["15/03/2024", "03/16/2024"], {}, "line 3: .*not day/month/year, as '15/03/2024'"),
        (["15/03/2024"], {"time_format": "mdy"}, "line 2: .*--time-format demands"),
        (["2024-03-15", "soon"], {}, "line 3: the time 'soon' is not a date"),
        (["1", ""], {}, "line 3: the time is missing"),
        (["900", "1.200"], {}, "line 3: .*decimals or thousands.*--time-format number"),
        (["900", "1.234"], {}, "line 3: .*decimals or thousands"),
        (["900", "1.200"], {"delimiter": "\t"}, "line 3: .*decimals or thousands"),
    ],
)
def test_refusals(cells, options, message, times):
    with pytest.raises(NetworkError, match=message):
        times(*cells, **options)


def test_points_that_are_plainly_decimal(times):
    assert times("900", "1.200", time_format="number") == [900, 1.2]
    assert times("900", "1.200", delimiter=",") == [900, 1.2]
    assert times("900", "1.200", "0.5") == [900, 1.2, 0.5]


def test_dates_in_digits(times, load):
    with pytest.warns(SIRQSWarning, match=r"read as dates.*--time-format number"):
        assert np.diff(times("20240131", "20240201.0")).tolist() == [DAY]
    with pytest.warns(SIRQSWarning, match="read as dates"):
        g = load("1 2 20240131\n2 3 20240201\n", times=3)
    assert np.diff(g.ep["time"].a).tolist() == [DAY]
    assert times("20240131", "20240201", time_format="number") == [20240131, 20240201]


@pytest.mark.parametrize(
    ("cells", "notice"),
    [
        (["202412", "202501"], "look like dates"),
        (["31012024", "01022024"], "look like dates"),
        (["20240131", "20240201", "20240231"], "look like dates"),
        (["1.200", "2.400"], "decimal point"),
        (["1700000000.000000001", "1700000000.000000002"], "more digits"),
        (["1.7e18", "1.8e18"], "more digits"),
    ],
)
def test_numbers_that_may_mislead_are_pointed_out(cells, notice, times):
    with pytest.warns(SIRQSWarning, match=notice):
        assert times(*cells) == list(map(float, cells))


def test_dates_a_nanosecond_apart_are_pointed_out(times):
    with pytest.warns(SIRQSWarning, match="more digits"):
        times("2024-03-15T11:30:00.000000001", "2024-03-15T11:30:00.000000002")


def test_nanosecond_stamps_stay_apart(load):
    stamps = [1710502200000000001, 1710502200000000002]
    frame = pd.DataFrame({"source": 1, "target": 2, "t": stamps})
    for g in (
        load_network(frame, times="t"),
        load(frame.to_csv(index=False), times="t"),
        load(frame.assign(source="a").to_csv(index=False), times="t"),
    ):
        assert g.ep["time"].a.tolist() == describe_network(g)["time_range"] == stamps


def test_a_frame_with_a_zone():
    stamps = pd.to_datetime(["1970-01-02 02:00"]).tz_localize("Etc/GMT-2")
    g = load_network(pd.DataFrame({"u": "a", "v": "b", "t": stamps}), times="t")
    assert g.ep["time"].a.tolist() == [DAY]


def test_gaps_where_they_are_allowed():
    found = parse_times([objects(["3", ""]), np.array([np.nan, 5])], str, observed=True)
    np.testing.assert_array_equal(found.values, [[3, np.nan], [np.nan, 5]])
    assert (found.missing.tolist(), found.are_dates) == ([[False, True], [True, False]], False)


@pytest.mark.parametrize(
    ("start", "end"),
    [
        ("start", "end"),
        ("Start Time", "End Time"),
        ("t_begin", "t_end"),
        ("time", "stop"),
        ("onset", "terminus"),
        ("first_seen", "last_seen"),
        ("started_at", "ended_at"),
    ],
)
def test_ends_are_found_by_their_header(start, end, load):
    g = load(f"{start},{end},who,whom\n1,5,a,b\n1,9,b,a\n2,2,b,c\n", times=start)
    assert edges(g, "time", g.gp["sirqs_end_times"]) == [
        ("a", "b", 1, 5),
        ("a", "b", 1, 9),
        ("b", "c", 2, 2),
    ]
    assert f"end times from {end}" in reading_of(g).summary()
    assert describe_network(g)["time_range"] == [1, 9]


def test_an_end_tells_day_from_month_for_its_start(load):
    g = load("a,b,01/02/1970,13/02/1970\n", times=3, end_times=4)
    assert edges(g, "time", "end_time") == [("a", "b", 31 * DAY, 43 * DAY)]


def test_ends_in_networkx_attributes(load):
    g = load("a b {'start': 1, 'end': 4}\n", times="start")
    assert edges(g, "time", "end_time") == [("a", "b", 1, 4)]


@pytest.mark.parametrize(("end", "cause"), [("2", "ends at '2', before"), ("", "missing")])
def test_bad_ends_are_refused_or_left_out_on_request(end, cause, load):
    text = f"source,target,start,end\na,b,1,2\nb,c,3,{end}\n"
    with pytest.raises(NetworkError, match=f"line 3: .*{cause}.*--end-times no"):
        load(text, times="start")
    g = load(text, times="start", end_times=False)
    assert "sirqs_end_times" not in g.gp
    assert reading_of(g).options == {"times": "start", "end_times": False}


def test_two_columns_of_ends(load):
    with pytest.raises(NetworkError, match=r"'end' and 'stop'.*--end-times"):
        load("source,target,t,end,stop\na,b,1,2,3\n", times="t")


def test_a_duration_is_not_dropped_in_silence(load):
    with pytest.warns(SIRQSWarning, match="'duration' is not used"):
        load("source,target,t,duration\na,b,1,20\n", times="t")


@pytest.mark.parametrize("options", [{"end_times": "end"}, {"time_format": "dmy"}])
def test_options_that_need_times(options, load):
    with pytest.raises(SettingError, match="--times"):
        load("source,target,end\na,b,1\n", **options)


def test_start_and_end_may_be_the_endpoints(load):
    g = load("start,end,time,n\na,b,1,7\nb,c,2,8\n", times="time")
    assert (edges(g, "time"), "end_time" in g.ep) == ([("a", "b", 1), ("b", "c", 2)], False)


def test_ends_are_never_taken_for_a_missing_endpoint(load):
    with pytest.raises(NetworkError, match="two columns"):
        load("target,start,end\na,1,2\n", times="start")


def test_a_word_above_numbers_is_a_bad_number(times):
    with pytest.raises(NetworkError, match="'soon' is not a number"):
        times("soon", "3", "4")
