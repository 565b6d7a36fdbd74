"""
From whom does a rumor reach the most people?
=============================================

Each character of *Les Misérables* starts the rumor alone, 2,000 times. Everybody tells it for one
step only, which makes this the independent cascade. The picture compares the mean number reached
with three centralities that are often used in its place.
"""

import sirqs_gt as sq

g = sq.load_network("lesmis")
rates = sq.Parameters(beta=0.1, mu=1, gamma2=0, xi=1)
ranking = sq.influence(g, rates, replicates=2000, seed=1)
print(ranking.table.nlargest(3, "reached").round(1).to_string(index=False))
sq.plot_influence(ranking).save("influence.png")
