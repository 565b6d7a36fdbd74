"""Small cascades for the tests of `fit`, and its likelihood in plain loops."""

import math
from functools import cache

import numpy as np
import pandas as pd

import sirqs_gt as sq
from benchmarks.cascades import KINDS, Trial, cascade
from sirqs_gt.model.setup.parameters import VERTEX_RATES
from tests.graphs import graph_of

TRUTH = sq.Parameters(beta=0.1, mu=0.15, background=0.004, xi=1, gamma2=0)
TRIAL = Trial("ba:n=150,m=3,seed=1", TRUTH, steps=16, budget=2000)
NETWORK = TRIAL.graph
TIMES, COUNTS = cascade(NETWORK, TRUTH, TRIAL.steps, seed=1)
CURVE = COUNTS[["step", "spreaders"]]
PATH = graph_of(5, [(0, 1), (1, 2), (2, 3), (3, 4)])
STAYING = sq.Parameters(xi=1, mu=0, gamma2=0)
FADES = STAYING.replace(beta=0.25, background=0.02, fading=1.5, fading_time=4)
FADING_RATES = ["beta", "background", "fading"]


@cache
def faded(seed=1):
    """Return the starts and the counts of a rumor that fades."""
    starts, counts = cascade(NETWORK, FADES, 20, seed, spreaders=3)
    return starts[["name", "start"]].dropna(), counts


def fit(observed, rates=TRUTH, g=NETWORK, **options):
    return sq.fit(g, observed, rates, **{"seed": 1, "threads": 1, **options})


@cache
def fitted(kind):
    return TRIAL.fit(kind, 1, TRIAL.steps)[0]


EXACT, HIDDEN, BY_CURVE = KINDS


def times(start, end=None):
    columns = {"name": [str(each) for each in range(len(start))], "start": start}
    return pd.DataFrame(columns if end is None else {**columns, "end": end})


def curve(counts, name="spreaders"):
    return pd.DataFrame({"step": range(len(counts)), name: counts})


def plain_log_likelihood(contacts_at, start, end, steps, rates):
    """`contacts_at(t)` gives (speaker, listener, weight). What never happens is at infinity."""
    own = {name: np.broadcast_to(getattr(rates, name), len(start)) for name in VERTEX_RATES}
    chances = []
    for t in range(steps):
        left = (1 + t / rates.fading_time) ** -rates.fading
        missed = 1 - left * own["background"].astype(float)
        for j, i, weight in contacts_at(t):
            if start[j] <= t < end[j]:
                missed[i] *= 1 - left * weight * min(1, own["xi"][i]) * own["beta"][i]
        for i, mu in enumerate(own["mu"]):
            if t < start[i]:
                chances.append(1 - missed[i] if start[i] == t + 1 else missed[i])
            elif t < end[i]:
                chances.append(mu if end[i] == t + 1 else 1 - mu)
    return sum(map(math.log, chances)) if all(chances) else -math.inf
