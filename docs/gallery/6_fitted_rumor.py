"""
How far will a rumor go, judging by its first half hour?
========================================================

The data are simulated tweets, each with its author and time. The fit sees only the first 15 steps
of two minutes, and learns how fast the attention fades. The forecast is then drawn against the
later tweets, which the fit did not see.
"""

import sirqs_gt as sq

g = sq.load_network("datasets/rumor-follows.csv", directed=True)
fit = sq.fit(
    g,
    "datasets/rumor-retweets.csv",
    sq.Parameters(xi=1, mu=0, gamma2=0),  # Nobody takes a tweet back.
    free=["beta", "background", "fading", "fading_time"],
    observed_columns={"name": "author", "start": "created_at"},
    step_length="2min",
    steps=15,
    seed=1,
)
print(fit.estimates.round(4))
sq.plot_forecast(fit.forecast(steps=45, seed=1)).save("fitted_rumor.png")
