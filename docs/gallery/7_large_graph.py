"""
How does a rumor look among 36,692 people?
==========================================

At this size no single vertex can be seen, so each block of the Enron e-mail network becomes one
pie. Its slices are the states of its people, and its badge counts its supervisors.
"""

import sirqs_gt as sq

g = sq.load_network("email-Enron")
state = sq.SIRQSState(g, spreaders=20, supervisors=200, engine="monte-carlo", seed=1)
state.iterate_sync(niter=6)
sq.draw(state, blocks=True, merge_blocks=True, width="wide", seed=1).save("large_graph.png")
