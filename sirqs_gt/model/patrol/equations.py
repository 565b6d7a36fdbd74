"""Eqs. 5 to 7: what attracts a supervisor, where it moves, and whom it supervises."""

from __future__ import annotations

from typing import Any

from sirqs_gt.model.runtime.compiling import inline
from sirqs_gt.model.spreading.equations import at_least_one


@inline
def importance_if_ignorant(p_s: float, beta_s: float, exposure: float) -> float:
    """Eq. 5, first case, before 1 - w_p weighs it: pS_j betaS_j Σ_k a_kj pI_k.

    In other models, Σ_X pX_j t_X / beta stands for pS_j, over the states that supervisors seek.
    """
    return p_s * beta_s * exposure


@inline
def importance_if_spreader(p_i: float, beta_s: float, audience: float) -> float:
    """Eq. 5, second case, before w_p weighs it: pI_j betaS_j Σ_k a_jk (pS_k + theta pQ_k).

    In other models, the bracket is Σ_X pX_k t_X / beta, over the states that can be told the rumor.
    """
    return p_i * beta_s * audience


@inline
def importance(w_p: Any, if_ignorant: Any, if_spreader: Any) -> Any:
    """Eq. 5: Psi_j = pS_j A_j + pI_j B_j, of which A has the factor 1 - w_p, and B has w_p."""
    return (1.0 - w_p) * if_ignorant + w_p * if_spreader


@inline
def move_chance(psi: float, total: float, degree: int) -> float:
    """Eq. 6: w_j = Psi_j / Σ Psi over the neighbours, or uniform where that sum is 0."""
    return psi / total if total > 0 else 1.0 / degree


@inline
def supervised(rho: float, visit: float, success: float) -> float:
    """Eq. 7, a supervisor at a time: rho_i = 1 - Π_k (1 - success_k w^k_i)."""
    return float(at_least_one(rho, visit * success))
