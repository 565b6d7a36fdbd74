"""
How do I make a figure for a journal?
=====================================

Any plot of one panel takes an ``ax``. This figure is as wide as a printed page, its panels have
letters, and the PDF has its fonts embedded.
"""

import sirqs_gt as sq

g = sq.load_network("dolphins")
rates = sq.Parameters(beta=0.6)
start = {"spreaders": 4, "seed": 1}
result = sq.simulate(g, rates, supervisors=2, engine="monte-carlo", replicates=200, **start)
engines = sq.compare(g, rates, supervisors=2, replicates=200, **start)
plan = sq.allocate(g, rates, supervisors=range(1, 7), replicates=200, **start)

with sq.styled():
    figure, ((a, b), (c, d)) = sq.new_figure(2, 2, width="page", letters=True)
    sq.draw(result, ax=a, color="first_step", color_label="Step of first spreading", seed=1)
    sq.plot_densities(result, ax=b)
    sq.plot_comparison(engines, ax=c)
    sq.plot_allocation(plan, measure="control_efficiency", ax=d)
sq.save_figure(figure, "journal_figure.pdf")
sq.save_figure(figure, "journal_figure.png")
