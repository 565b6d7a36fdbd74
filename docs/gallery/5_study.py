"""
Is it better to warn the hubs, or to hire supervisors?
======================================================

The three scenarios share their random numbers, so luck largely cancels in their differences. The
warning only delays the rumor, while the supervisors end it.
"""

import sirqs_gt as sq

warning = sq.SetState(step=2, state="Q", who="10%", placement="degree")
study = sq.contrast(
    sq.load_network("polblogs", largest_component=True),
    sq.Parameters(beta=0.04, theta=0.1),
    scenarios={
        "no action": {},
        "warn the hubs": {"events": [warning]},
        "60 supervisors": {"supervisors": 60},
    },
    spreaders=15,
    steps=60,
    replicates=200,
    seed=1,
)
sq.plot_contrast(study).save("study.png")
