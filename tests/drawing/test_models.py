"""Plots and drawings take their states from the model."""

import numpy as np
from matplotlib.colors import to_rgb

import sirqs_gt as sq
from sirqs_gt.drawing.network.simple_graph import points_of
from sirqs_gt.drawing.style import state_fills
from tests.drawing.support import assert_nothing_is_clipped, legend_of

STATES = {"S": "unaware", "I": "teller", "In_doubt": "$doubter$"}
ROWS = [sq.Transition("S", "In_doubt", "beta", by="I"), sq.Transition("In_doubt", "I", "sigma")]
RATES = sq.Model(STATES, ROWS, rates={"sigma": 0.3}).parameters()
NAMES = [f"{state} {word}" for state, word in STATES.items()]
RUN = {"engine": "monte-carlo", "spreaders": 8, "seed": 1}


def test_plots_name_the_models_states_and_rates(karate):
    run = {**RUN, "steps": 3, "replicates": 2, "threads": 1}
    result = sq.simulate(karate, RATES, groups="name", events=[sq.SetRates(2, sigma=0.5)], **run)
    assert legend_of(sq.plot_densities(result)) == [*NAMES, "step 2: sigma = 0.5"]
    assert [ax.get_title() for ax in sq.plot_groups(result).axes] == NAMES
    swept = sq.sweep(karate, RATES, vary={"sigma": [0.1, 0.5]}, **run)
    ax = sq.plot_sweep(swept, measure="final_In_doubt").ax
    assert (ax.get_xlabel(), ax.get_ylabel()) == (r"$\sigma$", r"Final \$doubter\$ density")
    study = sq.contrast(karate, RATES, scenarios={"a": {}, "b": {"sigma": 0.9}}, **run)
    assert sq.plot_contrast(study, state="In_doubt").ax.get_ylabel() == "Mean $doubter$ density"


def test_drawings_and_exports_have_the_models_states(karate, colour_at, tmp_path):
    state = sq.SIRQSState(karate, RATES, **RUN)
    state.iterate_sync(niter=2)
    drawing, codes = sq.draw(state, seed=0), state.get_state().a
    colours = np.array([to_rgb(fill) for fill in state_fills(STATES).values()])
    assert np.allclose(colour_at(drawing, points_of(drawing.pos)), colours[codes], atol=0.01)
    assert legend_of(drawing) == NAMES
    assert_nothing_is_clipped(drawing)
    exported = sq.load_network(sq.export_graph(state, tmp_path / "state.gt"))
    assert list(exported.vp["state"]) == [list(STATES)[code] for code in codes]
    assert exported.vp["p_In_doubt"].a.tolist() == (codes == 2).tolist()
