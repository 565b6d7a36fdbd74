import datetime

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sirqs_gt.networks.dates import is_date, readings

STAMP = datetime.datetime(2024, 3, 15, 11, 30, tzinfo=datetime.timezone.utc).timestamp()


@pytest.mark.parametrize(
    "cell",
    [
        "2024-03-15T11:30",
        "2024-03-15 11:30:00.000Z",
        "2024/3/15 11:30",
        "20240315T113000Z",
        "202403151130",
        "15/03/2024 11:30",
        "15.03.2024, 11:30:00",
        "3/15/2024 11:30 AM",
        "3/15/24 11:30",
        "March 15, 2024 at 11:30\u202fa.m.",
        "11:30am, 15th of March 2024",
        "15-Mar-24 11:30",
        "2024-03-15 13:30 UTC+02:00",
        "2024-03-15 13:30 GMT+0200",
        "2024-03-15 1:30 PM UTC+2",
        "2024-03-15 06:00-05:30",
        "2024-03-16 12:30 AM +13",
        "Fri, 15 Mar 2024 12:30:00 +0100",
        "Fri Mar 15 11:30:00 +0000 2024",
        "Fri Mar 15 11:30:00 2024",
        "Fri Mar 15 2024 12:30:00 GMT+0100 (Central European Standard Time)",
    ],
)
def test_spellings_of_one_moment(cell):
    assert set(readings(cell).values()) == {int(STAMP) * 10**9}


@pytest.mark.parametrize(
    "cell",
    [
        "11:30",
        "March 2024",
        "2024-02-30",
        "2024-03-15 25:00",
        "2024-03-15 11:61",
        "2024-03-15 13:30 PM",
        "2024-03-15 11:30 CST",
        "2024-03-15 11:30 to 12:30",
        "2024-03-15 11:30-12:30 work",
        "1.2.3",
        "1710502200",
    ],
)
def test_what_is_no_date(cell):
    assert not is_date(cell)


@given(
    st.datetimes(datetime.datetime(1900, 1, 1), datetime.datetime(2200, 1, 1)),
    st.integers(-12 * 60, 14 * 60),
)
def test_iso_agrees_with_pandas(moment, minutes):
    zoned = moment.replace(tzinfo=datetime.timezone(datetime.timedelta(minutes=minutes)))
    for cell in (moment.isoformat(), zoned.isoformat(), str(zoned)):
        assert set(readings(cell).values()) == {pd.Timestamp(cell).value}
