import numpy as np
import pytest

import sirqs_gt as sq
from tests.fits import COUNTS, CURVE, PATH, STAYING, TIMES, TRUTH, curve, fit, times
from tests.graphs import graph_of

TOTALS = curve(COUNTS["new_spreaders"].cumsum() // 2, "new_spreaders")


@pytest.mark.parametrize(
    ("seen", "options", "message"),
    [
        (TIMES, {"free": "beta,xi"}, r"cannot tell xi: without supervisors only the product"),
        (CURVE, {"free": "beta,xi"}, r"cannot tell xi: without supervisors only the product"),
        (CURVE, {"free": "beta,xi", "supervisors": 2, "start_step": 500}, "cannot tell xi"),
        (TIMES, {"free": "theta"}, "cannot tell theta: .*only first spells"),
        (TIMES, {"free": "gamma2"}, "cannot tell gamma2: .*only first spells"),
        (CURVE, {"free": "theta"}, "nobody becomes vigilant"),
        (CURVE, {"free": "gamma2", "rates": STAYING}, "nobody becomes a stifler"),
        (CURVE, {"free": "w_p", "supervisors": 2, "patrol": "uniform"}, "patrol by importance"),
        (CURVE, {"events": [sq.SetRates(0, beta=0.1)]}, "an event replaces it"),
        (CURVE, {"free": "supervisors"}, "supervisors is a whole number"),
        (CURVE, {"free": "patrol"}, "an option, not a rate"),
        (CURVE, {"free": "betta"}, "no rate 'betta'.*beta"),
        (CURVE, {"free": "mu,mu"}, "twice"),
        (CURVE, {"free": []}, "must name the rates"),
        (CURVE[:2], {"free": "beta,mu"}, "1 count after step 0 cannot tell 2 rates"),
        (TIMES, {"rates": TRUTH.replace(beta=np.linspace(0, 1, 150))}, "several values"),
        (TIMES, {"rates": TRUTH.replace(xi=0)}, "with xi at 0"),
        (TIMES, {"free": "beta,fading_time"}, "cannot tell fading_time: with fading held at 0"),
        (CURVE, {"free": "beta,fading_time"}, "cannot tell fading_time: with fading held at 0"),
        (CURVE[:2], {"free": "fading"}, "nothing has faded in the first"),
        (CURVE, {"free": "gamma2", "rates": TRUTH.replace(theta=0, gamma1=0)}, "cannot change the"),
        (TIMES, {"supervisors": 2}, "holds without supervisors.*into a curve"),
        (times([0, 1]), {"g": graph_of(2, [(1, 0)], directed=True)}, "point the right way"),
    ],
)
def test_what_the_data_cannot_tell(seen, options, message):
    with pytest.raises(sq.SettingError, match=message):
        fit(seen, **options)


@pytest.mark.parametrize(
    ("seen", "rates", "message"),
    [
        (times([0, 1, None, 2]), STAYING, "row 3: '3' starts at step 2.*Free background"),
        (times([0, 1, 3], [2, 2, 4]), STAYING.replace(mu=0.1), "row 2: '2' starts at step 3"),
        (times([0, 1, 1]), STAYING, "row 2: .*or take shorter steps"),
        (times([0, 1], [2, None]), STAYING, "row 0: '0' has an end, but with mu at 0"),
        (curve([1, 2, 1]), STAYING, "row 2: the spreaders fall.*Free mu"),
        (curve([1, 0, 1]), sq.Parameters(), "row 2: .*after none at step 1.*Free background"),
        (curve([1, 2, 3], "new_spreaders"), STAYING, "row 2: .*add up to 6.*their differences"),
        (curve([1, 2, 4], "new_spreaders"), sq.Parameters(), "row 2: .*of two steps add up to 6"),
    ],
)
def test_what_the_model_cannot_have_made(seen, rates, message):
    with pytest.raises(sq.NetworkError, match=message):
        fit(seen, rates, PATH)


def test_running_totals_are_told_even_where_people_spread_again():
    assert TOTALS["new_spreaders"].rolling(2).sum().max() < 150
    with pytest.raises(sq.NetworkError, match="running totals, give their differences"):
        fit(TOTALS, sq.Parameters())


@pytest.mark.filterwarnings("error:The number of new spreaders never falls")
def test_a_small_curve_that_only_rises_may_be_either():
    with pytest.raises(sq.SIRQSWarning, match="never falls"):
        fit(curve(range(1, 11), "new_spreaders"))


@pytest.mark.parametrize(
    ("seen", "options"),
    [
        (TIMES, {"steps": 3_000_000_000}),
        (TIMES, {"replicates": 10**9}),
        (CURVE, {"replicates": 10**9}),
        (CURVE, {"budget": 10**12}),
        (TIMES[["name", "start"]], {"budget": 10**12}),
    ],
)
def test_absurd_sizes(seen, options):
    with pytest.raises(sq.SIRQSError, match=r"at most 1,000,000 steps|GB of memory"):
        fit(seen, **options)


@pytest.mark.parametrize("options", [{"steps": 3_000_000_000}, {"steps": 5, "replicates": 10**10}])
def test_absurd_forecasts(options):
    with pytest.raises(sq.ResourceError, match="GB of memory"):
        fit(TIMES).forecast(**options)
