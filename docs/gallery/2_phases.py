"""
When does a rumor die, and when does that depend on its start?
==============================================================

Supervisors crowd onto a small outbreak and end it, but they are too few for a large one. So between
the settings at which every rumor dies and those at which it spreads, there is a band in which only
a large rumor lasts. The paper's formula ignores the chase, and lies far below.
"""

import numpy as np

import sirqs_gt as sq

g = sq.load_network("er:n=2000,p=0.005,seed=1")
vary = {"beta": np.linspace(0.02, 0.24, 12), "supervisors": [10, 20, 30, 40, 50]}
found = sq.phases(g, vary=vary, steps=100, replicates=12, seed=1)
sq.plot_phases(found).save("phases.png")
