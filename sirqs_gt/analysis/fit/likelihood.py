"""The exact likelihood of starts and ends, from counts that are taken once."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from copy import copy
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse, special

from sirqs_gt.analysis.fit.problem import Problem
from sirqs_gt.common.arrays import Array
from sirqs_gt.common.memory import require_memory
from sirqs_gt.model.confrontation.equations import confrontation, logistic
from sirqs_gt.model.runtime.compiling import at
from sirqs_gt.model.setup.parameters import attention

LOG_ZERO = -1e100  # Unlike minus infinity, it can be multiplied by a count of 0.
_TERM_BYTES = 200


def unsupervised_c(xi: Any) -> Any:
    """Return c where no supervisor is in reach."""
    return confrontation(xi, logistic(np.inf))


class _Trials(NamedTuple):
    """Runs of failed trials: so many `copies` in each of the steps [first, stop)."""

    cascade: Array
    person: Array  # Whose rates give the chance.
    weight: Array
    first: Array
    stop: Array
    copies: Array


def _joined(parts: tuple[_Trials, ...]) -> _Trials:
    return _Trials(*map(np.concatenate, zip(*parts, strict=True))) if parts[1:] else parts[0]


class _Tally:
    """Failed trials, counted in terms of equal chance: by kind, and by step if the rumor fades."""

    def __init__(self, trials: _Trials, rates: list[Any], cascades: int, by_step: bool) -> None:
        own = (at(rate, trials.person) for rate in rates)
        self._kind_of, example = _alike(len(trials.first), *own, trials.weight)
        self._by_step, self.kinds = by_step, len(example)
        if by_step:
            # A kind has a term for each step from its first trial to its last, which may succeed.
            spans = pd.DataFrame({"first": trials.first, "stop": trials.stop}).groupby(
                self._kind_of
            )
            begin = spans["first"].min().to_numpy(np.int64)
            length = spans["stop"].max().to_numpy(np.int64) - begin + 1
            require_memory(_TERM_BYTES * length.sum(), "Fading, with so many unequal contacts,")
            self._offset = length.cumsum() - length - begin
            kind = np.repeat(np.arange(self.kinds), length)
            self.step, example = np.arange(len(kind)) - self._offset[kind], example[kind]
            terms = np.append(self.term(..., trials.first), self.term(..., trials.stop))
            counts, rows = np.append(trials.copies, -trials.copies), np.tile(trials.cascade, 2)
        else:
            self.step, terms = np.zeros(self.kinds, np.int64), self._kind_of
            counts, rows = trials.copies * (trials.stop - trials.first), trials.cascade
        self.person, self.weight = trials.person[example], trials.weight[example]
        self._counts = _by_cascade(rows, terms, counts, (cascades, len(example)))

    def kind(self, trials: Any) -> Array:
        """Return the kinds of these trials."""
        return np.asarray(self._kind_of[trials])

    def term(self, trials: Any, step: Array) -> Array:
        """Return the terms of these trials in these steps."""
        return self._offset[self.kind(trials)] + step if self._by_step else self.kind(trials)

    def failures(self, repeats: Array) -> Array:
        """Return each term's count, with each cascade taken so many times."""
        counts = self._counts @ repeats
        return np.asarray(counts.cumsum() if self._by_step else counts)


class Likelihood:
    """log L of one cascade, or of several on one network, as a function of the free rates.

    An ignorant's log(1 - qS) is a sum over the background and the spreaders that it hears, so the
    steps in which nothing happened need only be counted, by kind of contact. People with equal
    rates, contacts with equal weights, and starts after equal contacts are each evaluated once.

    A rate may be given as a column of values, for which log L is then returned as an array.
    """

    def __init__(self, problems: Iterable[Problem]) -> None:
        parts = []
        for number, problem in enumerate(problems):
            parts.append(list(_trials_of(problem, number)))
        self._rates = rates = problem.settings.rates
        self.cascades, self.fades = len(parts), problem.can_be("fading")
        told, caused, idle, starts, spells, stops = map(_joined, zip(*parts, strict=True))

        def tally(failed: _Trials, succeeded: _Trials, own: list[Any], by_step: bool) -> _Tally:
            return _Tally(_joined((succeeded, failed)), own, self.cascades, by_step)

        self._contacts = tally(told, caused, [rates.beta, rates.xi], self.fades)
        self._outside = tally(idle, starts, [rates.background], self.fades)
        self._spells = tally(spells, stops, [rates.mu], False)
        self._group_starts(starts, caused, problem.network.vertices)
        terms, shape = (
            self._spells.kind(slice(len(stops.stop))),
            (self.cascades, self._spells.kinds),
        )
        self._stops_by_cascade = _by_cascade(stops.cascade, terms, 1, shape)
        self.terms = len(self._contacts.step) + len(self._outside.step) + len(self._starter)
        self._count(np.ones(self.cascades))

    @classmethod
    def with_ends(cls, problem: Problem, end: Array) -> Likelihood:
        """Return the likelihood that a cascade would have with these ends."""
        other = copy(problem)
        vars(other).update(exposures=problem.exposures, observed=replace(problem.spells, end=end))
        return cls([other])

    def _group_starts(self, starts: _Trials, caused: _Trials, people: int) -> None:
        """Put together the starts that follow equal contacts. With few kinds, many do."""
        contacts, count, links = self._contacts, len(starts.stop), slice(len(caused.stop))
        keys = [each.cascade.astype(np.int64) * people + each.person for each in (starts, caused)]
        rows = pd.Index(keys[0]).get_indexer(keys[1])

        def heard(columns: Array, width: int) -> Any:
            return sparse.csr_matrix((np.ones(len(rows)), (rows, columns)), (count, width))

        few = contacts.kinds <= 8
        columns = heard(contacts.kind(links), contacts.kinds).toarray().T if few else [keys[0]]
        outside = self._outside.term(slice(count), starts.stop)
        group, example = _alike(count, outside, *columns)
        self._starter = outside[example]
        self._heard = heard(contacts.term(links, caused.stop), len(contacts.step))[example]
        self._starts_by_cascade = _by_cascade(
            starts.cascade, group, 1, (self.cascades, len(example))
        )

    def resampled(self, repeats: Array) -> Likelihood:
        """Return the likelihood with each cascade taken so many times."""
        other = copy(self)
        other._count(repeats)
        return other

    def _count(self, repeats: Array) -> None:
        self._failures, self._ignorant_steps, self._stays = (
            each.failures(repeats) for each in (self._contacts, self._outside, self._spells)
        )
        self._starts = self._starts_by_cascade @ repeats
        self._stops = self._stops_by_cascade @ repeats
        self._latest: dict[Any, tuple[Any, Array]] = {}

    def of_starts(self, changes: Mapping[str, Any]) -> Any:
        """Return the sum over ignorants, which depends on beta, background and their fading."""
        beta: Any = changes.get("beta")
        if self.fades or np.ndim(beta):
            failed, before_starts = self._misses(changes)
        else:
            if beta not in self._latest:  # A nested search tries many backgrounds at each beta.
                self._latest = {beta: self._misses(changes)}
            failed, before_starts = self._latest[beta]
        background = self._faded("background", self._outside, changes)
        with np.errstate(divide="ignore"):
            outside = np.log1p(-background[..., self._starter])
        return (
            special.xlogy(self._starts, -np.expm1(before_starts + outside)).sum(axis=-1)
            + failed
            + special.xlog1py(self._ignorant_steps, -background).sum(axis=-1)
        )

    def _misses(self, changes: Mapping[str, Any]) -> tuple[Any, Array]:
        """Return the log chance that contacts miss: in all idle steps, and before each start."""
        contacts = self._contacts
        c = unsupervised_c(at(self._rates.xi, contacts.person))
        chance = c * self._faded("beta", contacts, changes) * contacts.weight
        with np.errstate(divide="ignore"):
            logs = np.maximum(np.log1p(-chance), LOG_ZERO)
        return (self._failures * logs).sum(axis=-1), (self._heard @ logs.T).T

    def _faded(self, name: str, tally: _Tally, changes: Mapping[str, Any]) -> Array:
        """Return a rate in each term of a tally."""
        rates = self._rates
        rate = changes[name] if name in changes else at(getattr(rates, name), tally.person)
        if not self.fades:
            return np.asarray(rate * np.ones(len(tally.step)))
        fading = changes.get("fading", rates.fading), changes.get("fading_time", rates.fading_time)
        return np.asarray(rate * attention(tally.step, *fading))

    def of_ends(self, changes: Mapping[str, Any]) -> Any:
        """Return the sum over spreaders, which depends on mu."""
        mu = changes["mu"] if "mu" in changes else at(self._rates.mu, self._spells.person)
        return (special.xlogy(self._stops, mu) + special.xlog1py(self._stays, -mu)).sum(axis=-1)


def _trials_of(problem: Problem, cascade: int) -> Iterator[_Trials]:
    """Yield the failures and then the successes: of contacts, of the background, and of ending.

    A success is a run of no failures, which stops at its step.
    """
    spells, links = problem.spells, problem.exposures
    steps, ends = spells.steps, spells.ends_or_never

    def trials(person: Array, first: Any, stop: Any, weight: Any = 1.0, count: Any = 1) -> _Trials:
        columns = np.int32(cascade), person, weight, first, stop, np.asarray(count, np.int32)
        return _Trials(*np.broadcast_arrays(*columns))

    failures, in_time = links.given(ends)
    yield trials(links.listener, links.first, links.first + failures, links.weight)
    before = links.last[in_time] - 1
    yield trials(links.listener[in_time], before, before, links.weight[in_time])

    started = np.flatnonzero(spells.start <= steps)
    start, end = spells.start[started], ends[started]
    # Everybody is counted as idle throughout, and those who start are then taken out again.
    background = np.atleast_1d(np.asarray(problem.settings.rates.background))
    _, everybody, sizes = np.unique(background, return_index=True, return_counts=True)
    sizes *= len(ends) // len(background)
    idle = np.append(np.zeros(len(sizes), np.int32), np.maximum(start - 1, 0))
    counts = np.append(sizes, np.full(len(start), -1))
    yield trials(np.append(everybody, started), idle, steps, count=counts)
    yield trials(started[start > 0], start[start > 0] - 1, start[start > 0] - 1)

    yield trials(started, 0, np.maximum(end - start - 1, 0))
    yield trials(started[end <= steps], 0, 0)


def _by_cascade(cascades: Array, terms: Array, counts: Any, shape: tuple[int, int]) -> Any:
    """Return the matrix that sums these counts by term, given how often each cascade is taken."""
    counts = np.broadcast_to(np.asarray(counts, float), len(terms))
    if shape[0] == 1:  # Far faster than sorting them into a sparse matrix.
        return np.bincount(terms, counts, shape[1])[:, np.newaxis]
    return sparse.csr_matrix((counts, (terms, cascades)), shape[::-1])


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
