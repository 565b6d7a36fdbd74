"""Eqs. 4, 8 and 9: the chance of being convinced, and a vertex's next state, in every engine."""

from __future__ import annotations

from typing import Any

from sirqs_gt.model.runtime.compiling import inline


@inline
def at_least_one(first: Any, second: Any) -> Any:
    """Return 1 - (1 - first)(1 - second), in a form that keeps the digits of tiny chances."""
    return first * (1.0 - second) + second


@inline
def spreading_rate(c: Any, beta: Any, factor: Any) -> Any:
    """Eq. 4: betaS_i = c_i beta, and betaQ_i = c_i theta beta. A row has its own factor."""
    return c * beta * factor


@inline
def convinced(q: Any, beta_i: Any, weight: Any, p_i: Any) -> Any:
    """Eq. 8, a neighbour at a time: q_i = 1 - Π_j (1 - a_ji beta_i pI_j).

    Before any neighbour counts, q is the background times the row's factor.
    """
    return at_least_one(q, beta_i * (weight * p_i))


@inline
def try_row(left: Any, chance: Any) -> tuple[Any, Any]:
    """Eq. 9, a row at a time: of what earlier rows have left in a state, what goes and what stays.

    With the rows of `SIRQS`, this gives

    pS' = (1 - qS)(1 - rhoS) pS + gamma1 (1 - qQ) pQ
    pI' = qS (1 - rhoS) pS + qQ pQ + (1 - mu)(1 - rhoI) pI
    pR' = (1 - gamma2) pR + (mu (1 - rhoI) + rhoI) pI
    pQ' = (1 - qQ)(1 - gamma1) pQ + gamma2 pR + rhoS pS
    """
    return left * chance, left * (1.0 - chance)
