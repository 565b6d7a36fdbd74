"""The paper's threshold and the node-resolved one. Both take supervisors that do not chase."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from graph_tool import Graph, spectral

from sirqs_gt.analysis.statistics import t_margin
from sirqs_gt.analysis.threshold.settled_distance import settled_distances
from sirqs_gt.common.arrays import Array
from sirqs_gt.common.spectrum import leading_eigenpair
from sirqs_gt.model.confrontation.equations import confrontation, logistic
from sirqs_gt.model.runtime.randomness import replicate_keys
from sirqs_gt.model.setup.links import Links
from sirqs_gt.model.setup.network import Network
from sirqs_gt.model.setup.settings import Settings
from sirqs_gt.model.setup.to_graph_tool import to_graph
from sirqs_gt.model.step import Batch


@dataclass(frozen=True)
class Formulas:
    """What the formulas give. The errors are 95% margins from sampled distances, else 0."""

    paper: float
    paper_error: float
    node_resolved: float
    node_resolved_error: float
    lambda_max_L: float
    rho_star: float
    ignorant_share: float
    eigenvector: Array
    sampled: bool


def gain(rho: Any, rates: Any) -> Any:
    """Return g(rho) in Eq. 19: a vertex's readiness to be convinced, times how long it spreads."""
    with np.errstate(divide="ignore", invalid="ignore"):
        rho = np.asarray(rho, dtype=float)
        readiness = ((1 - rho) * rates.gamma1 + rates.theta * rho) / (rates.gamma1 + rho)
        return np.where(rho > 0, readiness, 1.0) / (rates.mu + rho * (1 - rates.mu))


def solve(
    graph: Graph | None,
    network: Network,
    settings: Settings,
    rho_star: float | None,
    seed: int,
    threads: int,
) -> Formulas:
    """Evaluate both formulas."""
    rates: Any = settings.rates  # Each is one number here.
    count = settings.supervisors.count
    adjacency = _adjacency(graph, network.whole.tells)
    if count and settings.supervisors.positions is None:
        distances = settled_distances(network.whole, seed, threads)
        unhindered = logistic(distances.mean(axis=0))
        c = confrontation(rates.xi, unhindered)
    else:
        distances = np.empty((1, 0))
        c = Batch(network, settings, replicate_keys(0, range(1)), threads=threads).confrontation.c[
            0
        ]

    def margin(vector: Array) -> float:
        """To first order, Λ moves by the share Σ x_i² δc_i / c_i."""
        if len(distances) == 1:
            return 0.0
        slope = np.where(c < 1, 1 - unhindered, 0.0)
        shifts = distances @ (vector**2 * slope)
        return float(t_margin(shifts.std(ddof=1) / math.sqrt(len(shifts)), len(shifts), 0.95))

    rho = _rho_star(network, settings) if rho_star is None else rho_star
    lambda_max, vector = _leading(adjacency, c)
    paper = _inverse(float(gain(rho, rates)), lambda_max)
    if count:
        walker_share = network.degrees / max(1, network.degrees.sum())
        gains = np.where(network.degrees > 0, gain(_visited(walker_share, count), rates), 0.0)
        node_lambda, node_vector = _leading(adjacency, c * gains)
        node_resolved = _inverse(1.0, node_lambda)
    else:
        node_resolved, node_vector = _inverse(float(gain(0.0, rates)), lambda_max), vector
    eigenvector = np.sqrt(c) * vector if lambda_max > 0 else vector
    return Formulas(
        paper=paper,
        paper_error=paper * margin(vector) if math.isfinite(paper) else 0.0,
        node_resolved=node_resolved,
        node_resolved_error=node_resolved * margin(node_vector)
        if math.isfinite(node_resolved)
        else 0.0,
        lambda_max_L=lambda_max,
        rho_star=rho,
        ignorant_share=rates.gamma1 / (rates.gamma1 + rho) if rho > 0 else 1.0,
        eigenvector=eigenvector / np.linalg.norm(eigenvector),
        sampled=len(distances) > 1,
    )


def paper_threshold(network: Network, settings: Settings, lambda_max: float) -> float:
    """Return the paper's formula from an eigenvalue that `solve` gave for the same c."""
    return _inverse(float(gain(_rho_star(network, settings), settings.rates)), lambda_max)


def _rho_star(network: Network, settings: Settings) -> float:
    return float(_visited(1 / network.vertices, settings.supervisors.count))


def _visited(share: Any, supervisors: int) -> Any:
    """Return 1 - (1 - share) ** supervisors, keeping its digits on a large graph."""
    with np.errstate(divide="ignore"):
        return -np.expm1(supervisors * np.log1p(-np.asarray(share))) if supervisors else 0.0


def _inverse(factor: float, eigenvalue: float) -> float:
    return math.inf if factor == 0 or eigenvalue == 0 else 1 / (factor * eigenvalue)


def _adjacency(graph: Graph | None, contacts: Links) -> Any:
    """Return graph-tool's adjacency matrix, of a simplified copy where the model simplifies."""
    if (
        graph is not None
        and graph.num_vertices() == graph.num_vertices(ignore_filter=True)
        and contacts.offsets[-1] == 2 * graph.num_edges()
        and np.ndim(contacts.weights) == 0
    ):
        return spectral.adjacency(graph).tocsr()
    simple = to_graph(contacts)
    return spectral.adjacency(simple, weight=simple.ep["weight"]).tocsr()


def _leading(adjacency: Any, diagonal: Array) -> tuple[float, Array]:
    """Return Λmax(D A), and the eigenvector of the similar, symmetric √D A √D."""
    root, scaled = np.sqrt(diagonal), adjacency.copy()
    scaled.data *= root[scaled.indices] * np.repeat(root, np.diff(scaled.indptr))
    return leading_eigenpair(scaled)
