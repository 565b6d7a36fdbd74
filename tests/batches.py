"""A batch and its NumPy twin, from the same plain description."""

from dataclasses import astuple

import numpy as np

from sirqs_gt.model.confrontation.distance_table import DistanceTable
from sirqs_gt.model.runtime.randomness import replicate_keys
from sirqs_gt.model.setup.events import SetRates
from sirqs_gt.model.setup.network import Edges, Network
from sirqs_gt.model.setup.parameters import SIRQS, rates_of
from sirqs_gt.model.setup.settings import PLAIN_DEFAULTS, Settings
from sirqs_gt.model.setup.start import Selection, StateEvent
from sirqs_gt.model.step import Batch
from tests import reference, reference_table

NETWORK_KEYS = ("weights", "layers", "windows", "walkable", "directed")


def network_of(count, edges, directed=False, **arrays):
    sources, targets = np.array(edges, np.int32).reshape(-1, 2).T
    arrays = {name: np.asarray(values) for name, values in arrays.items()}
    return Network(count, Edges(sources, targets, directed, cycle=True, **arrays))


def batch_of(count, edges, engine, states, positions, *, replicates=1, seed=1, threads=1, **more):
    network = {name: more.pop(name) for name in NETWORK_KEYS if name in more}
    model = more.pop("model", SIRQS)
    rates = model.parameters(**{name: more.pop(name) for name in rates_of(model) if name in more})
    lists = {
        name: tuple(np.atleast_1d(more.pop(name)).tolist())
        for name in ("success", "start_step", "end_step")
        if name in more
    }
    groups = [Selection(0), Selection(0), Selection(len(positions), positions=tuple(positions))]
    events = tuple(
        SetRates(step, **what[0])
        if len(what) == 1
        else StateEvent(step, what[0], Selection(len(what[1]), positions=tuple(what[1])))
        for step, *what in more.pop("events", ())
    )
    options = {
        **PLAIN_DEFAULTS,
        "events": events,
        "first_states": np.asarray(states),
        **lists,
        **more,
    }
    settings = Settings(rates, engine, *groups, np.arange(count), **options)
    keys = replicate_keys(seed, range(replicates))
    network, table = network_of(count, edges, **network), None
    if replicates >= 1000 and network.window_count is None:  # Spare so many a search each.
        table = DistanceTable.build(network.whole.search_graph)
    return Batch(network, settings, keys, threads=threads, table=table)


def twin_of(count, edges, **more):
    network = {name: more.pop(name) for name in NETWORK_KEYS if name in more}
    scenes = reference.scenes(count, edges, **network)
    if model := more.pop("model", None):
        own = {name: more.pop(name, default) for name, default in model.rates.items()}
        table = {
            "states": tuple(model.states),
            "rows": [*map(astuple, model.transitions)],
            "rates": own,
        }
        return reference_table.Model(scenes, **table, **more)
    return reference.Model(scenes, **more)


def probabilities(batch):
    """Return p by state, replicate and vertex."""
    codes = range(len(batch.settings.model.states))
    return np.array([batch.population.probability(code) for code in codes], dtype=float)


def standard_scores(observed, exact, runs):
    """Return how many standard errors each share is from its chance; certainties must be exact."""
    error = np.sqrt(np.clip(exact * (1 - exact), 0, None) / runs)
    return np.abs(observed - exact) / (error + 1e-12)
