"""The twin of `reference`, for any table of transitions."""

from dataclasses import dataclass, field

import numpy as np

from tests import reference
from tests.reference import I


@dataclass
class Model(reference.Model):
    """A row is (source, target, rate, by). The model's own rates are in `rates`."""

    states: tuple = ()
    rows: tuple = ()
    rates: dict = field(default_factory=dict)

    def product(self, row, beta):
        """Return a row's rate, with this in the place of beta."""
        values = {**self.rates, **vars(self), "beta": beta}
        factors = [each.strip() for each in str(row[2]).split("*")]
        return np.prod(
            np.broadcast_arrays(*(values.get(f, f[0].isdigit() and float(f)) for f in factors)),
            axis=0,
        )

    def tells(self, row):
        return row[3] == "I" and "beta" in str(row[2])

    def weights(self, p, c, w_p, time):
        """Return what each vertex would weigh in each state."""
        a, beta = sum(self.scene(time)[0]), self.beta * self.faded(time)
        told = [
            sum(self.product(row, beta) for row in self.rows if row[0] == name and self.tells(row))
            for name in self.states
        ]
        weights = np.zeros(p.shape)
        for source, _, _, by in self.rows:
            if by == "supervisor":
                code = self.states.index(source)
                weights[code] = (1 - w_p) * c * told[code] * (a.T @ p[I])
        weights[I] = w_p * c * sum(t * (a @ each) for t, each in zip(told, p, strict=True))
        return weights

    def chance(self, row, p, c, rho, time):
        faded, by = self.faded(time), row[3]
        rate = self.product(row, self.beta * faded)
        if by is None or by == "supervisor":
            return rate * (1 if by is None else rho[self.states.index(row[0])])
        speak = [a * p[self.states.index(by)][:, None] for a in self.scene(time)[0]]
        if not self.tells(row):
            return 1 - np.prod([1 - each * rate for each in speak], axis=(0, 1))
        outside = self.product(row, self.background * faded)
        return 1 - (1 - outside) * np.prod([1 - each * c * rate for each in speak], axis=(0, 1))

    def next_probabilities(self, engine, p, before, after, time):
        rho, c = self.rho(engine, p, before, after, time), self.confrontation(after, time)
        left, gained = p.copy(), np.zeros(p.shape)
        for row in self.rows:
            source, target = map(self.states.index, row[:2])
            going = left[source] * self.chance(row, p, c, rho, time)
            left[source] -= going
            gained[target] += going
        return left + gained
