import numpy as np
import pytest

import sirqs_gt as sq
from tests.graphs import ENGINES

FOOTBALL = sq.load_network("football")


CAMPAIGN = [sq.SetState(step=5, state="Q", who="20%"), sq.SetRates(step=8, beta=0.01, xi=1.5)]
RUN = {"supervisors": 4, "spreaders": 10, "steps": 12, "replicates": 3, "seed": 1}


@pytest.mark.parametrize("engine", ENGINES)
def test_until_its_first_event_a_run_is_the_one_without(engine):
    plain, acted = (
        sq.simulate(FOOTBALL, engine=engine, events=events, **RUN) for events in ([], CAMPAIGN)
    )
    assert acted.densities.query("step <= 5").equals(plain.densities.query("step <= 5"))
    assert (acted.densities.query("step == 6").Q > plain.densities.query("step == 6").Q).all()
    assert sq.repeat(acted.record).densities.equals(acted.densities)


def taken_by(*events, seed=1):
    still = sq.Parameters(beta=0, mu=0, gamma1=0, gamma2=0)
    state = sq.SIRQSState(
        FOOTBALL, still, engine="monte-carlo", spreaders=50, events=events, seed=seed
    )
    state.iterate_sync(3)
    return state.get_state().a


def test_people_are_chosen_as_the_starts_are_whatever_their_state():
    assert np.sum(taken_by(sq.SetState(1, "R", 100)) == 2) == 100
    assert np.sum(taken_by(sq.SetState(1, "Q", "10%")) == 3) == 12
    hubs = np.argsort(-FOOTBALL.get_out_degrees(range(115)).astype(int), kind="stable")[:7]
    assert set(np.flatnonzero(taken_by(sq.SetState(1, "R", 7, "degree")) == 2)) == set(hubs)
    assert np.flatnonzero(
        taken_by(sq.SetState(0, "R", [FOOTBALL.vp.name[9], 4])) == 2
    ).tolist() == [4, 9]


def test_random_people_are_new_for_each_run_and_each_event():
    first, other = (taken_by(sq.SetState(1, "R", 20), seed=seed) == 2 for seed in (1, 2))
    assert (first & other).sum() < 12
    assert np.sum(taken_by(sq.SetState(1, "R", 20), sq.SetState(1, "R", 20)) == 2) > 28


@pytest.mark.parametrize("engine", ENGINES)
def test_an_observer_that_sets_rates_does_what_the_event_does(engine):
    changes = {"xi": 1.5, "mu": np.linspace(0, 1, 115), "w_p": [0.1, 0.9]}

    def act(state):
        if state.step == 3:
            state.set_rates(**changes)

    by_hand = sq.simulate(FOOTBALL, engine=engine, observer=act, **RUN)
    planned = sq.simulate(FOOTBALL, engine=engine, events=sq.SetRates(3, **changes), **RUN)
    assert by_hand.densities.equals(planned.densities)
    assert "observer" in by_hand.record["settings"]
    assert sq.repeat(planned.record).densities.equals(planned.densities)


def test_new_rates_show_in_c_at_once_and_pass_to_a_copy():
    state = sq.SIRQSState(FOOTBALL, supervisors=3, engine="monte-carlo", spreaders=20, seed=1)
    c, before = state.confrontation, state.confrontation.a.copy()
    state.set_rates(xi=0.3, mu=0.5)
    assert np.allclose(c.a, before / 2)
    twin = state.copy()
    assert twin.iterate_sync(5) == state.iterate_sync(5)
    assert np.array_equal(twin.confrontation.a, c.a)


def test_supervisors_who_have_left_count_for_nothing():
    result = sq.simulate(FOOTBALL, end_step=4, engine="monte-carlo", **RUN)
    first = result.supervision.query("replicate == 0")
    assert first.hit_share.notna().tolist() == [False] + [True] * 4 + [False] * 8
    assert first.coverage[4:].nunique() == 1
    state = sq.SIRQSState(FOOTBALL, supervisors=4, end_step=[2, None], seed=1)
    state.iterate_sync(2)
    assert state.occupancy.a.sum() == 2


def test_a_search_does_not_stop_a_rumor_that_can_come_back():
    dying = sq.Parameters(beta=0, mu=1)
    for rates, events in [
        (dying, [sq.SetState(6, "I", 50), sq.SetRates(6, mu=0)]),
        (dying.replace(background=0.002), []),
    ]:
        plan = sq.allocate(FOOTBALL, rates, supervisors=[1], spreaders=0, events=events, seed=1)
        assert plan.table.final_I[0] > 0


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: {"events": [sq.SetRates(13, beta=0.1)]}, "after the last step, 12"),
        (lambda: {"events": [sq.SetRates(-1, beta=0.1)]}, "step must be a whole number, 0 or more"),
        (lambda: {"events": [sq.SetRates(1, betta=0.1)]}, "Did you mean 'beta'"),
        (lambda: {"events": [sq.SetRates(1, beta=2)]}, "beta must be"),
        (lambda: {"events": [sq.SetRates(1)]}, "needs a rate"),
        (lambda: {"events": [sq.SetState(1, "X", 3)]}, "one of S, I, R, Q"),
        (lambda: {"events": [sq.SetState(1, "Q", ["Texass"])]}, "Did you mean 'Texas'"),
        (lambda: {"events": [sq.SetState(1, "Q", 116)]}, "115 vertices"),
        (lambda: {"events": [sq.SetState(1, "Q", [1], "degree")]}, "would be ignored"),
        (lambda: {"events": [{"step": 1}]}, "must be SetRates"),
        (lambda: {"start_step": 3, "end_step": [5, 3]}, "would never move"),
    ],
)
def test_bad_events(make, message):
    with pytest.raises(sq.SettingError, match=message):
        sq.simulate(FOOTBALL, **RUN, **make())


def test_an_event_at_the_last_step_is_pointed_out():
    with pytest.warns(sq.SIRQSWarning, match="changes nothing"):
        sq.simulate(FOOTBALL, events=[sq.SetRates(12, beta=0.1)], **RUN)
