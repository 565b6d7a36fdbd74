"""The model in plain NumPy, an equation a line: slow, dense, and apart from the package."""

import itertools
from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np
from scipy.sparse.csgraph import shortest_path

S, I, R, Q = range(4)  # noqa: E741


@dataclass
class Model:
    """`scenes` has (layers, beat) for each window. In a layer, a[j, i] is how well i hears j."""

    scenes: list
    beta: object = 0.2
    theta: object = 1 / 3
    mu: object = 0.08
    gamma1: object = 0.03
    gamma2: object = 0.18
    xi: object = 0.6
    w_p: object = 0.85
    background: object = 0.0
    fading: float = 0.0
    fading_time: float = 1.0
    success: object = 1.0
    start_step: object = 0
    end_step: object = np.inf
    events: tuple = ()  # Each is (step, {rate: value}), or (step, state, vertices).
    patrol: str = "importance"
    evasion: str = "mean"
    hops: list = field(init=False)

    def __post_init__(self):
        self.hops = [shortest_path(beat, unweighted=True) for _, beat in self.scenes]

    def scene(self, time):
        return self.scenes[time % len(self.scenes)]

    def own(self, name, k):
        values = np.atleast_1d(getattr(self, name))
        return values[k % len(values)]

    def on_duty(self, positions, time):
        return [
            k
            for k in range(len(positions))
            if self.own("start_step", k) <= time < self.own("end_step", k)
        ]

    def after_events(self, p, time):
        """Let this step's events act, once and in order, and return the probabilities."""
        p = p.copy()
        for _, *what in (event for event in self.events if event[0] == time):
            if len(what) == 1:
                vars(self).update(what[0])
            else:
                p[:, what[1]] = certain([what[0]], len(p))
        return p

    def faded(self, time):
        return (1 + time / self.fading_time) ** -self.fading

    def confrontation(self, positions, time):
        here = [positions[k] for k in self.on_duty(positions, time)]
        summary = np.mean if self.evasion == "mean" else np.min
        to_each = self.hops[time % len(self.scenes)][:, here]
        d = [summary(row[row < np.inf]) if (row < np.inf).any() else np.inf for row in to_each]
        return np.minimum(1, self.xi / (1 + np.exp(-np.array(d))))

    def weights(self, p, c, w_p, time):
        """Eq. 5: return what each vertex would weigh in each state."""
        a, beta = sum(self.scene(time)[0]), self.beta * self.faded(time)
        if_ignorant = (1 - w_p) * c * beta * (a.T @ p[I])
        if_spreader = w_p * c * beta * (a @ p[S] + self.theta * (a @ p[Q]))
        return np.array([if_ignorant, if_spreader, 0 * c, 0 * c])

    def options(self, engine, p, c, k, here, time, taken=()):
        """Return supervisor k's neighbours, its chance of moving to each, and their f by state."""
        beat = self.scene(time)[1]
        around = np.flatnonzero(beat[here])
        if not len(around):
            return np.array([here]), np.ones(1), np.ones(1)
        weights, p = self.weights(p, c, self.own("w_p", k), time)[:, around], p[:, around]
        psi = {
            "importance": (p * weights).sum(axis=0),
            "coordinated": (p * weights).sum(axis=0) * ~np.isin(around, taken),
            "uniform": np.ones(len(around)),
            "degree": beat[around].sum(axis=1),
        }[self.patrol]
        w = psi / psi.sum() if psi.sum() > 0 else np.full(len(around), 1 / len(around))
        if engine != "conditioned" or self.patrol != "importance" or psi.sum() == 0:
            return around, w, w
        rest = np.array([np.delete(psi, j).sum() for j in range(len(around))])
        f = np.divide(weights, weights + rest, out=np.zeros(p.shape), where=weights > 0)
        idle = np.prod(np.clip(1 - (p * (weights > 0)).sum(axis=0), 0, 1))
        f = np.minimum(1, f * (1 - idle) / (p * f).sum())
        move = (p * f).sum(axis=0) + idle / len(around)
        return around, move / move.sum(), f

    def rho(self, engine, p, before, after, time):
        c, missed = self.confrontation(before, time), np.ones(p.shape)
        for k in self.on_duty(before, time):
            if engine == "monte-carlo":
                missed[:, after[k]] *= 1 - self.own("success", k)
            else:
                around, _, f = self.options(engine, p, c, k, before[k], time)
                missed[:, around] *= 1 - self.own("success", k) * f
        return 1 - missed

    def next_probabilities(self, engine, p, before, after, time):
        rho_s, rho_i, _, _ = self.rho(engine, p, before, after, time)
        c, told = self.confrontation(after, time), [a * p[I][:, None] for a in self.scene(time)[0]]
        beta, background = self.beta * self.faded(time), self.background * self.faded(time)
        outside_s, outside_q = 1 - background, 1 - self.theta * background
        q_s = 1 - outside_s * np.prod([1 - each * c * beta for each in told], axis=(0, 1))
        q_q = 1 - outside_q * np.prod(
            [1 - each * c * self.theta * beta for each in told], axis=(0, 1)
        )
        mu, gamma1, gamma2 = self.mu, self.gamma1, self.gamma2
        return np.array(
            [
                (1 - q_s) * (1 - rho_s) * p[S] + gamma1 * (1 - q_q) * p[Q],
                q_s * (1 - rho_s) * p[S] + q_q * p[Q] + (1 - mu) * (1 - rho_i) * p[I],
                (1 - gamma2) * p[R] + (mu * (1 - rho_i) + rho_i) * p[I],
                (1 - q_q) * (1 - gamma1) * p[Q] + gamma2 * p[R] + rho_s * p[S],
            ]
        )

    def all_moves(self, p, before, time):
        """Return every joint move of the process, with its chance."""
        c, moves, moved = self.confrontation(before, time), [(tuple(before), 1.0)], []
        for k in self.on_duty(before, time):
            moves = [
                ((*at[:k], int(j), *at[k + 1 :]), chance * w)
                for at, chance in moves
                for j, w in zip(
                    *self.options("monte-carlo", p, c, k, at[k], time, [at[m] for m in moved])[:2],
                    strict=True,
                )
                if w > 0
            ]
            moved.append(k)
        return moves

    def exact_chain(self, states, positions, steps, count=4):
        """Return the process's probabilities by step, state and vertex, from its Markov chain."""
        chain, marginals = {(tuple(states), tuple(positions)): 1.0}, [certain(states, count)]
        for time in range(steps):
            following, marginal = defaultdict(float), 0
            for (now, before), chance in chain.items():
                old = self.after_events(certain(now, count), time)
                for after, w in self.all_moves(old, before, time):
                    p = self.next_probabilities("monte-carlo", old, before, after, time)
                    marginal = marginal + chance * w * p
                    possible = [np.flatnonzero(column) for column in p.T]
                    for new in itertools.product(*possible) if time < steps - 1 else ():
                        following[new, after] += chance * w * p[new, range(len(new))].prod()
            chain = following
            marginals.append(marginal)
        return np.array(marginals)


def certain(states, count=4):
    """Return the probabilities of known states."""
    return np.eye(count)[:, list(states)]


def scenes(count, edges, weights=None, layers=None, windows=None, walkable=None, directed=False):
    """Return `Model.scenes` for a list of edges, and arrays beside it."""
    weights = np.ones(len(edges)) if weights is None else weights
    layers = np.zeros(len(edges), int) if layers is None else np.asarray(layers)
    windows = np.zeros(len(edges), int) if windows is None else np.asarray(windows)
    a = np.zeros((windows.max(initial=0) + 1, layers.max(initial=0) + 1, count, count))
    beat = np.zeros((len(a), count, count))
    for e, (u, v) in enumerate(edges):
        for speaker, listener in [(u, v)] if directed else [(u, v), (v, u)]:
            place = windows[e], layers[e], speaker, listener
            a[place] = max(a[place], weights[e]) if u != v else 0
        if u != v and (walkable is None or walkable[e]):
            beat[windows[e], u, v] = beat[windows[e], v, u] = 1
    return [(list(layers), each) for layers, each in zip(a, beat, strict=True)]


def random_number(key, step, purpose, index):
    """Return the number that the package's SplitMix64 streams hold at this place."""

    def split_mix(seed, counter):
        word = (seed + (counter + 1) * 0x9E3779B97F4A7C15) % 2**64
        word = (word ^ word >> 30) * 0xBF58476D1CE4E5B9 % 2**64
        word = (word ^ word >> 27) * 0x94D049BB133111EB % 2**64
        return word ^ word >> 31

    return (split_mix(split_mix(int(key), step * 16 + purpose), index) >> 11) / 2**53
