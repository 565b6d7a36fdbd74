"""Eqs. 4, 8 and 9: the chance of being convinced, and a vertex's next state, in every engine."""

from __future__ import annotations

from typing import Any

from sirqs_gt.model.runtime.chances import at_least_one
from sirqs_gt.model.runtime.compiling import at, inline
from sirqs_gt.model.setup.rates import Rates

Two = tuple[Any, Any]  # For an ignorant and a vigilant vertex; of rho, an ignorant and a spreader.
Four = tuple[Any, Any, Any, Any]  # For S, I, R and Q.


@inline
def spreading_rates(c: Any, rates: Rates, i: Any) -> Two:
    """Eq. 4: betaS_i = c_i beta, and betaQ_i = c_i theta beta."""
    beta_s = c * at(rates.beta, i)
    return beta_s, beta_s * at(rates.theta, i)


@inline
def convinced(q: Any, beta_i: Any, weight: Any, p_i: Any) -> Any:
    """Eq. 8, a neighbour at a time: q_i = 1 - Π_j (1 - a_ji beta_i pI_j)."""
    return at_least_one(q, beta_i * (weight * p_i))


@inline
def convinced_from_outside(rates: Rates, i: Any) -> Two:
    """Eq. 8's qS and qQ before any neighbour counts: background, and theta background."""
    return at(rates.background, i), at(rates.background, i) * at(rates.theta, i)


@inline
def next_probabilities(p: Four, q: Two, rho: Two, rates: Rates, i: Any) -> Four:
    """Eq. 9.

    pS' = (1 - qS)(1 - rhoS) pS + gamma1 (1 - qQ) pQ
    pI' = qS (1 - rhoS) pS + qQ pQ + (1 - mu)(1 - rhoI) pI
    pR' = (1 - gamma2) pR + (mu (1 - rhoI) + rhoI) pI
    pQ' = (1 - qQ)(1 - gamma1) pQ + gamma2 pR + rhoS pS
    """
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
