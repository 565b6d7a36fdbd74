"""Spreading and supervision: the equations of a vertex's next state, which all engines share."""

from __future__ import annotations

from typing import Any

from sirqs_gt.arrays import Array
from sirqs_gt.model.patrol.supervisors import at_least_one
from sirqs_gt.model.runtime.compiling import at, inline
from sirqs_gt.model.setup.links import Links, fetch_ahead, links_of
from sirqs_gt.model.setup.parameters import Rates

Four = tuple[float, float, float, float]


@inline
def persuasion(hears: Links, i: Any, p_i: Array, c: float, rates: Rates) -> tuple[float, float]:
    """Return qS = 1 - Π_j (1 - a_ji c beta pI_j), and qQ, which has theta beta for beta."""
    if_ignorant = c * at(rates.beta, i)
    if_vigilant = if_ignorant * at(rates.theta, i)
    q_s = q_q = 0.0
    for link in links_of(hears, i):
        fetch_ahead(hears, link, p_i)
        told = at(hears.weights, link) * p_i[hears.targets[link]]
        q_s = at_least_one(q_s, if_ignorant * told)
        q_q = at_least_one(q_q, if_vigilant * told)
    return q_s, q_q


@inline
def transition(
    p: Four, q: tuple[float, float], rho: tuple[float, float], rates: Rates, i: Any
) -> Four:
    """Return pS', pI', pR' and pQ' of vertex i."""
    p_s, p_i, p_r, p_q = p
    q_s, q_q = q
    rho_s, rho_i = rho
    mu, gamma1, gamma2 = at(rates.mu, i), at(rates.gamma1, i), at(rates.gamma2, i)
    return (
        (1 - q_s) * (1 - rho_s) * p_s + gamma1 * (1 - q_q) * p_q,
        q_s * (1 - rho_s) * p_s + q_q * p_q + (1 - mu) * (1 - rho_i) * p_i,
        (1 - gamma2) * p_r + (mu * (1 - rho_i) + rho_i) * p_i,
        (1 - q_q) * (1 - gamma1) * p_q + gamma2 * p_r + rho_s * p_s,
    )
