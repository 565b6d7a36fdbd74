"""
Which communities has the rumor reached?
========================================

A rumor starts in one of the twelve conferences of American college football, and three supervisors
hunt it. Each conference has a sector of the ring, and the games between them are bundled.
"""

import sirqs_gt as sq

g = sq.load_network("football")
conference = g.vp["value"]

state = sq.SIRQSState(
    g,
    sq.Parameters(beta=0.25),
    spreaders=["Texas", "Oklahoma", "Kansas"],
    supervisors=3,
    engine="monte-carlo",
    seed=1,
)
state.iterate_sync(niter=4)
sq.draw(state, blocks=conference, width="wide", seed=1).save("blocks.png")
