"""The exact likelihood of starts and ends, from counts that are taken once."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse, special

from sirqs_gt.analysis.fit.problem import Problem
from sirqs_gt.common.arrays import Array
from sirqs_gt.model.confrontation.equations import confrontation, logistic
from sirqs_gt.model.runtime.compiling import at
from sirqs_gt.model.setup.rates import Rates
from sirqs_gt.model.spreading.equations import convinced, convinced_from_outside, spreading_rates

LOG_ZERO = -1e100  # Unlike minus infinity, it can be multiplied by a count of 0.


def unsupervised_c(xi: Any) -> Any:
    """Return c where no supervisor is in reach."""
    return confrontation(xi, logistic(np.inf))


class Likelihood:
    """log L as a function of beta, background and mu.

    An ignorant's log(1 - qS) is a sum over the background and the spreaders that it hears, so the
    steps in which nothing happened need only be counted, by kind of contact. People with equal
    rates, contacts with equal weights, and starts after equal contacts are each evaluated once.
    """

    def __init__(self, problem: Problem, end: Array | None = None) -> None:
        spells, links, rates = problem.spells, problem.exposures, problem.settings.rates
        start, steps = spells.start, spells.steps
        end = spells.ends_or_never if end is None else end
        self._rates = Rates(*(getattr(rates, name) for name in Rates._fields))
        sort, self._person = _alike(len(start), rates.beta, rates.xi, rates.background, rates.mu)

        def by_sort(counts: Array) -> Array:
            return np.bincount(sort, counts, len(self._person))

        self._ignorant_steps = by_sort(np.maximum(start - 1, 0))
        self._stops, self._stays = by_sort(end <= steps), by_sort(np.maximum(end - start - 1, 0))

        failures, in_time = links.given(end)
        sorts = sort[links.listener] if len(self._person) > 1 else 0
        contact, example = _alike(len(failures), sorts, links.weight)
        self._listener, self._weight = links.listener[example], links.weight[example]
        self._failures = np.bincount(contact, failures, len(example))

        cells = (links.listener[in_time], contact[in_time])
        heard = sparse.csr_matrix((np.ones(len(cells[0])), cells), (len(start), len(example)))
        starters = np.flatnonzero((start > 0) & (start <= steps))
        # With few kinds of contact, many starts follow the same ones.
        columns = heard[starters].toarray().T if len(example) <= 8 else [starters]
        group, first = _alike(len(starters), sort[starters], *columns)
        self._starter, self._starts = starters[first], np.bincount(group, minlength=len(first))
        self._heard = heard[self._starter]
        self._latest: dict[float | None, tuple[float, Array]] = {}

    def of_starts(self, changes: Mapping[str, float]) -> float:
        """Return the sum over ignorants, which depends on beta and background."""
        rates = self._rates._replace(**changes)
        if (beta := changes.get("beta")) not in self._latest:  # Each beta meets many backgrounds.
            self._latest = {beta: self._misses(beta)}
        failed, before_starts = self._latest[beta]
        with np.errstate(divide="ignore"):
            outside = np.log1p(-convinced_from_outside(rates, self._starter)[0])
        background = convinced_from_outside(rates, self._person)[0]
        return float(
            special.xlogy(self._starts, -np.expm1(before_starts + outside)).sum()
            + failed
            + special.xlog1py(self._ignorant_steps, -background).sum()
        )

    def _misses(self, beta: float | None) -> tuple[float, Array]:
        """Return the log chance that contacts miss: in all idle steps, and before each start."""
        rates = self._rates if beta is None else self._rates._replace(beta=beta)
        c = unsupervised_c(at(rates.xi, self._listener))
        chance = convinced(0.0, spreading_rates(c, rates, self._listener)[0], self._weight, 1.0)
        with np.errstate(divide="ignore"):
            logs = np.maximum(np.log1p(-chance), LOG_ZERO)
        return float((self._failures * logs).sum()), self._heard @ logs

    def of_ends(self, changes: Mapping[str, float]) -> float:
        """Return the sum over spreaders, which depends on mu."""
        mu = at(changes.get("mu", self._rates.mu), self._person)
        return float((special.xlogy(self._stops, mu) + special.xlog1py(self._stays, -mu)).sum())


def _alike(count: int, *columns: Any) -> tuple[Array, Array]:
    """Number the distinct rows of some columns. Return each row's number, and a row for each."""
    codes = np.zeros(count, np.int64)
    for column in columns:
        if np.ndim(column) and count and np.ptp(column):
            own, distinct = pd.factorize(column)
            codes = pd.factorize(codes * len(distinct) + own)[0]
    example = np.zeros(codes.max(initial=-1) + 1, np.int64)
    example[codes] = np.arange(count)
    return codes, example
