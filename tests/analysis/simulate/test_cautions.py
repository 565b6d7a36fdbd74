import sirqs_gt as sq

FOOTBALL = sq.load_network("football")


def summary(rates=None, **options):
    return repr(sq.simulate(FOOTBALL, rates, **{"engine": "monte-carlo", "seed": 1, **options}))


def test_one_random_run_is_called_that():
    assert "one random run" in summary()
    assert "one random run" in summary(engine="mmca")
    assert "one random run" not in summary(engine="mmca", spreaders=[0])
    assert "one random run" not in summary(replicates=2)


def test_a_mix_of_runs_and_their_own_peaks_are_called_that():
    result = sq.simulate(
        FOOTBALL, engine="monte-carlo", supervisors=2, spreaders=1, replicates=40, seed=1
    )
    died = (result.outcomes.final_I == 0).sum()
    assert 0 < died < 40
    assert f"died out in {died} of 40" in repr(result)
    assert f"own peak. The mean curve peaks at {result.curves().I.max():.3g}" in repr(result)
    assert "died out early" in summary(
        sq.Parameters(mu=0.4, gamma2=0), spreaders=1, replicates=40, steps=100
    )


def test_containment_says_what_happened():
    assert "not contained in any run: the spreader density did not fall" in summary(
        replicates=3, spreaders=20
    )
    weak = summary(sq.Parameters(beta=0), replicates=3)
    assert "started below the containment line of 0.02 and never reached it in every run" in weak


def test_runs_that_still_rise_count_among_those_that_never_reached_the_line():
    options = {"engine": "monte-carlo", "spreaders": 1, "steps": 4, "containment": 0.9, "seed": 1}
    result = sq.simulate(FOOTBALL, replicates=60, **options)
    rising = result.outcomes.containment_step.isna().sum()
    assert 0 < rising < 60
    assert result.outcomes.peak_I.max() < 0.9
    assert f"never reached it in every run. In {rising} of those it was still" in repr(result)
    assert "did not fall from its peak" not in repr(result)
    assert "never reached it. It was still rising" in summary(**{**options, "engine": "mmca"})


def test_a_rumor_that_comes_back_is_called_that():
    purge = {"spreaders": 10, "events": [sq.SetState(8, "R", "99%")], "engine": "conditioned"}
    assert "The rumor came back: it counts as contained" in summary(**purge)
    assert "came back" not in summary(sq.Parameters(beta=0), spreaders=10)


def test_sweeps_and_contrasts_say_that_the_start_lay_below_the_line():
    weak, run = sq.Parameters(beta=0), {"replicates": 3, "seed": 1}
    study = sq.contrast(FOOTBALL, weak, scenarios={"a": {}, "b": {"mu": 0.5}}, **run)
    assert "'b': The spreader density started below" in repr(study)
    assert "the peak is the same in every run" in study.verdicts["b"]
    grid = sq.sweep(FOOTBALL, weak, vary={"mu": [0.1, 0.5]}, **run)
    assert "started below" in grid._summary_parts("containment_step")[0][-1]
