"""
What changes if people hesitate before they spread?
===================================================

A model is a table of transitions. This one adds a state E, in which people have heard the rumor
but do not yet tell it. The rumor then grows slowly, and has no early peak.
"""

import sirqs_gt as sq

T = sq.Transition
hesitant = sq.Model(
    {**sq.SIRQS.states, "E": "hesitant"},
    [
        T("S", "Q", by="supervisor"),
        T("S", "E", "beta", by="I"),
        T("E", "I", "sigma"),
        *sq.SIRQS.transitions[2:],
    ],
    rates={"sigma": 0.15},
)

g = sq.load_network("polblogs", largest_component=True)
models = {"SIRQS": sq.SIRQS, "With hesitation": hesitant}
runs = {"engine": "monte-carlo", "replicates": 50, "seed": 1}
with sq.styled():
    figure, panels = sq.new_figure(1, 2, width="page")
    for ax, (title, model) in zip(panels, models.items(), strict=True):
        rates = model.parameters(beta=0.1)
        result = sq.simulate(g, rates, supervisors=60, steps=80, **runs)
        sq.plot_densities(result, ax=ax)
        ax.text(0.5, 0.9, title, ha="center", transform=ax.transAxes)
sq.save_figure(figure, "own_model.png")
