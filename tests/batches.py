"""A batch and its NumPy twin, from the same plain description."""

import numpy as np
from scipy.sparse import csgraph

from sirqs_gt.model.confrontation.distance_table import DistanceTable
from sirqs_gt.model.runtime.randomness import replicate_keys
from sirqs_gt.model.setup.events import SetRates, StateEvent
from sirqs_gt.model.setup.links import to_matrix
from sirqs_gt.model.setup.network import Edges, Network
from sirqs_gt.model.setup.parameters import RATES, Parameters
from sirqs_gt.model.setup.settings import PLAIN_DEFAULTS, Settings
from sirqs_gt.model.setup.start import Selection
from sirqs_gt.model.step import Batch
from tests import reference

NETWORK_KEYS = ("weights", "layers", "windows", "walkable", "directed")


def network_of(count, edges, directed=False, **arrays):
    sources, targets = np.array(edges, np.int32).reshape(-1, 2).T
    arrays = {name: np.asarray(values) for name, values in arrays.items()}
    return Network(count, Edges(sources, targets, directed, cycle=True, **arrays))


def batch_of(count, edges, engine, states, positions, *, replicates=1, seed=1, threads=1, **more):
    network = {name: more.pop(name) for name in NETWORK_KEYS if name in more}
    rates = Parameters(**{name: more.pop(name) for name in RATES if name in more})
    lists = {
        name: tuple(np.atleast_1d(more.pop(name)).tolist())
        for name in ("success", "start_step", "end_step")
        if name in more
    }
    where = [tuple(np.flatnonzero(np.asarray(states) == code)) for code in (1, 3)]
    groups = [Selection(len(each), positions=each) for each in (*where, tuple(positions))]
    events = tuple(
        SetRates(step, **what[0])
        if len(what) == 1
        else StateEvent(step, what[0], Selection(len(what[1]), positions=tuple(what[1])))
        for step, *what in more.pop("events", ())
    )
    options = {**PLAIN_DEFAULTS, "events": events, **lists, **more}
    settings = Settings(rates, engine, *groups, np.arange(count), **options)
    keys = replicate_keys(seed, range(replicates))
    return Batch(network_of(count, edges, **network), settings, keys, threads=threads)


def twin_of(count, edges, **more):
    network = {name: more.pop(name) for name in NETWORK_KEYS if name in more}
    return reference.Model(reference.scenes(count, edges, **network), **more)


def use_table(batch):
    """Spare a batch of very many replicates a search for each, where the beat stays the same."""
    if batch.network.window_count is None:
        beat = to_matrix(batch.snapshot.beat)
        hops = np.nan_to_num(csgraph.shortest_path(beat), posinf=0).astype(np.uint16)
        batch.confrontation.table = DistanceTable(
            hops, csgraph.connected_components(beat)[1].astype(np.uint32)
        )


def probabilities(batch):
    """Return p by state, replicate and vertex."""
    return np.array([batch.population.probability(code) for code in range(4)], dtype=float)


def standard_scores(observed, exact, runs):
    """Return how many standard errors each share is from its chance; certainties must be exact."""
    error = np.sqrt(np.clip(exact * (1 - exact), 0, None) / runs)
    return np.abs(observed - exact) / (error + 1e-12)
