"""One run, step by step, in the manner of graph_tool.dynamics."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
from graph_tool import Graph, VertexPropertyMap

from sirqs_gt.common.arrays import Array
from sirqs_gt.errors import SettingError, SIRQSError
from sirqs_gt.model.property_maps import LiveMaps
from sirqs_gt.model.runtime.interrupts import deferred_interrupt
from sirqs_gt.model.runtime.randomness import choose_seed, replicate_keys
from sirqs_gt.model.runtime.threads import thread_count
from sirqs_gt.model.setup.checks import whole_number
from sirqs_gt.model.setup.network import Network
from sirqs_gt.model.setup.options import Who, takes_options
from sirqs_gt.model.setup.parameters import Model, Parameters, code_of
from sirqs_gt.model.setup.preparation import prepare
from sirqs_gt.model.setup.rates import detach_some
from sirqs_gt.model.setup.settings import Settings
from sirqs_gt.model.setup.vertices import Vertices
from sirqs_gt.model.spreading.engines import Engine
from sirqs_gt.model.spreading.monte_carlo import MonteCarlo
from sirqs_gt.model.spreading.states import Outcomes
from sirqs_gt.model.step import Batch, table_for

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from sirqs_gt.model.setup.options import Options


@takes_options
class SIRQSState:
    """One run of the model, which you take step by step. It is held in property maps.

    In a step, each supervisor moves to a neighbour drawn by importance, the confrontation c follows
    from their new places, and then every vertex changes at once. With q the chance of being
    convinced and rho that of being supervised, the chances are::

        S → I   qS (1 - rhoS)      I → R   mu (1 - rhoI) + rhoI      Q → I   qQ
        S → Q   rhoS               R → Q   gamma2                    Q → S   gamma1 (1 - qQ)

    The default engine, "mmca", is the paper's equations. **With supervisors, they understate
    supervision.** "monte-carlo" is the process itself, and "conditioned" a mean field that follows
    it; `compare` shows the difference on your network.

    The maps that a state returns are live: they change as it steps, so copy one to keep it. To set
    the vertices' states, write to `get_state()` in "monte-carlo", or to the `probability` maps in
    the other engines. To move the supervisors, assign to `positions`. A write to any other map is
    refused, as those follow from these. The graph itself is never changed, and its edges are read
    once, here.

    Parameters
    ----------
    g : Graph or GraphView
        The network. On a directed one, the rumor follows the arrows.
    rates : Parameters, optional
        The rates, of SIRQS or of another `Model`. The default is the paper's.
    supervisors : int, float, str or list
        A count, a share of the vertices, or a list of labels, indices or vertices.
    engine : {"mmca", "conditioned", "monte-carlo"}
        How the model is run.
    seed : int, optional
        Fixes the run, which is replicate 0 of `simulate`. Without a seed, one is drawn.
    threads : int, optional
        How many threads to use on a large graph. The default is all cores.
    **options
        The keywords of `Options`.

    Examples
    --------
    >>> import sirqs_gt as sq
    >>> g = sq.load_network("karate")
    >>> state = sq.SIRQSState(g, supervisors=3, spreaders=2, engine="conditioned", seed=1)
    >>> state.iterate_sync(niter=10)
    >>> state.step, int(state.occupancy.a.sum())
    (10, 3)
    """

    def __init__(
        self,
        g: Graph,
        rates: Parameters | None = None,
        *,
        supervisors: Who = 0,
        engine: Engine = "mmca",
        seed: int | None = None,
        threads: int | None = None,
        **options: Unpack[Options],
    ) -> None:
        seed, threads = choose_seed(seed), thread_count(threads)
        vertices, network, settings = prepare(g, rates, engine, supervisors, options)
        if settings.observer is not None:
            raise SettingError("observer would be ignored: you step a SIRQSState yourself.")
        settings.check_effect(network)
        self._begin(vertices, network, settings, seed, 0, threads)

    def _begin(
        self,
        vertices: Vertices,
        network: Network,
        settings: Settings,
        seed: int,
        replicate: int,
        threads: int,
    ) -> None:
        self.g: Graph = vertices.graph
        self.engine: str = settings.engine
        self.model: Model = settings.model
        self.seed: int = seed
        self.replicate: int = replicate
        self._vertices, self._threads, self._mid_step = vertices, threads, False
        self._maps = LiveMaps(vertices)
        keys = replicate_keys(seed, range(replicate, replicate + 1))
        self._batch = Batch(network, settings, keys, threads=threads, allocate=self._maps.allocate)

    def iterate_sync(self, niter: int = 1) -> int | None:
        """Take some steps.

        Parameters
        ----------
        niter : int
            How many steps to take.

        Returns
        -------
        int or None
            In "monte-carlo", how many changes of state they made.
        """
        batch, steps, changes = self._batch, whole_number("niter", niter), 0
        batch.network.check_duration(batch.time + steps)
        self._take_edits()
        if batch.confrontation.table is None:
            table = table_for(batch.network, batch.settings, batch.time + steps, self._threads)
            batch.confrontation.table = table
        with deferred_interrupt() as interrupted:
            for _ in range(steps):
                self._mid_step = True
                batch.step()
                self._mid_step = False
                if isinstance(batch.population, MonteCarlo):
                    changes += batch.population.change_count()
                if interrupted:
                    break
            self._maps.refresh()
        return changes if isinstance(batch.population, MonteCarlo) else None

    def set_rates(self, **rates: Any) -> None:
        """Change some rates from now on. An observer may call this.

        Parameters
        ----------
        **rates
            Any rates of `Parameters`, and a model's own, in the same forms.
        """
        self._take_edits()
        batch, changes = self._batch, detach_some(rates, self.model, self._vertices)
        replace(batch.settings, rates=batch.parameters.replace(**changes)).check_lists()
        batch.set_rates(changes)
        batch.edited = True
        self._maps.refresh()

    @property
    def step(self) -> int:
        """How many steps have been taken. In a forecast, that includes the observed ones."""
        return self._batch.settings.age + self._batch.time

    @property
    def default_steps(self) -> int:
        """How many steps `simulate` would take: 34, or every window of a temporal network."""
        return self._batch.network.default_steps

    @property
    def densities(self) -> dict[str, float]:
        """The share of the vertices in each state."""
        self._take_edits()
        shares = self._batch.population.totals()[0] / self._vertices.count
        return dict(zip(self.model.states, shares.tolist(), strict=True))

    def probability(self, state: str) -> VertexPropertyMap:
        """Return each vertex's chance of being in a state.

        Parameters
        ----------
        state : str
            A state of the model, such as "I".

        Returns
        -------
        VertexPropertyMap
            The chances, which are 0 or 1 in "monte-carlo".
        """
        code, population = code_of(self.model, state), self._batch.population
        # In the process, this map follows from one that the user can write to.
        if isinstance(population, MonteCarlo) and not self._mid_step:
            self._take_edits()
        return self._maps.get(state, "double", lambda: population.probability(code)[0])

    def get_state(self) -> VertexPropertyMap:
        """Return each vertex's state, or in a mean field its likeliest one.

        Returns
        -------
        VertexPropertyMap
            The place of the state among the model's states. In SIRQS, that is 0 for S, 1 for I, 2
            for R and 3 for Q.
        """
        people = self._batch.population.people
        if not isinstance(people, Outcomes) and not self._mid_step:
            self._take_edits()
        return self._maps.get("state", "int16_t", lambda: np.argmax(people, axis=0)[0])

    @property
    def occupancy(self) -> VertexPropertyMap:
        """How many supervisors stand on each vertex."""
        batch, count = self._batch, self._vertices.count
        return self._maps.get(
            "occupancy", "int32_t", lambda: np.bincount(batch.positions()[0], minlength=count)
        )

    @property
    def confrontation(self) -> VertexPropertyMap:
        """The confrontation c of each vertex, from where the supervisors now stand."""
        return self._maps.get("confrontation", "double", lambda: self._batch.confrontation.c[0])

    @property
    def distance(self) -> VertexPropertyMap:
        """Each vertex's distance d to the supervisors, or infinity if none can reach it."""
        confrontation = self._batch.confrontation
        return self._maps.get("distance", "double", lambda: confrontation.mean_distance()[0])

    @property
    def positions(self) -> Array:
        """The vertex index of each supervisor on duty.

        Assign a list of labels, indices or vertices to put them there. As at their start, they
        supervise nobody until they move. The array itself cannot be written to.
        """
        indices = self._vertices.indices[self._batch.positions()[0]]
        indices.flags.writeable = False
        return indices

    @positions.setter
    def positions(self, vertices: Iterable[Any]) -> None:
        self._take_edits()
        if isinstance(vertices, str) or not isinstance(vertices, Iterable):
            raise SettingError(f"positions must be a list of vertices, not {vertices!r}.")
        places = [self._vertices.position_of("positions", vertex) for vertex in vertices]
        if len(places) != len(self._batch.supervisors.on_duty):
            raise SettingError(
                f"positions needs a vertex for each of the {len(self._batch.supervisors.on_duty)} "
                f"supervisors on duty, but it has {len(places)}."
            )
        self._batch.put_supervisors(np.array(places, np.uint32))
        self._batch.edited = True
        self._maps.refresh()

    def copy(self, *, seed: int | None = None) -> SIRQSState:
        """Return an independent copy of the state.

        Parameters
        ----------
        seed : int, optional
            A new seed gives the copy another future. By default it has the same one.

        Returns
        -------
        SIRQSState
            The copy, at the same step.
        """
        self._take_edits()
        twin = SIRQSState.__new__(SIRQSState)
        twin.__setstate__(
            {**self.__getstate__(), "seed": self.seed if seed is None else choose_seed(seed)}
        )
        return twin

    def __getstate__(self) -> dict[str, Any]:
        self._take_edits()
        kept = ("_vertices", "_batch", "_threads", "seed", "replicate")
        return {name: self.__dict__[name] for name in kept}

    def __setstate__(self, kept: dict[str, Any]) -> None:
        batch = kept["_batch"]
        origin = (kept["seed"], kept["replicate"], kept["_threads"])
        self._begin(kept["_vertices"], batch.network, batch.settings, *origin)
        self._batch.catch_up_with(batch)

    def __repr__(self) -> str:
        shares = ", ".join(f"{name} {share:.3f}" for name, share in self.densities.items())
        return (
            f"<SIRQSState {self.engine}, step {self.step}, {self._vertices.count:,} vertices, "
            f"{len(self.positions)} supervisors: {shares}>"
        )

    def _take_edits(self) -> None:
        if self._mid_step:
            raise SIRQSError("An error stopped this state in the middle of a step. Make a new one.")
        if not self._maps.take_edits():
            return
        people = self._batch.population.people
        if isinstance(people, Outcomes):
            *codes, last = range(len(self.model.states))
            fine = (people.state[0] >= 0) & (people.state[0] <= last)
            rule = f"a state is {', '.join(map(str, codes))} or {last}"
        else:
            p = np.concatenate(people)
            fine = (p.min(axis=0) >= 0) & (np.abs(p.sum(axis=0) - 1) < 1e-9)
            rule = "the probabilities of the states are 0 or more, and add up to 1"
        if not fine.all():
            label = self._vertices.label(int(np.argmin(fine)))
            raise SettingError(f"The maps were set wrongly at vertex {label!r}: {rule}.")
        self._batch.restart()
        self._batch.edited = True
        self._maps.refresh()


def start_replicate(
    network: Network, settings: Settings, seed: int, replicate: int, threads: int
) -> tuple[SIRQSState, Batch]:
    """Return one replicate of a prepared ensemble as a state, with the batch inside it."""
    state = SIRQSState.__new__(SIRQSState)
    assert settings.vertices is not None
    state._begin(settings.vertices, network, settings, seed, replicate, threads)
    return state, state._batch
