"""A user's graph and options, checked and normalised once, on the way in."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from graph_tool import Graph

from sirqs_gt.common.memory import (
    PLAIN_EDGE_BYTES,
    RICH_EDGE_BYTES,
    SUPERVISOR_BYTES,
    VERTEX_BYTES,
    require_memory,
)
from sirqs_gt.errors import SettingError, suggest
from sirqs_gt.model.setup.edges import read_edges
from sirqs_gt.model.setup.events import SetRates, SetState, Who, as_list
from sirqs_gt.model.setup.network import Network
from sirqs_gt.model.setup.options import OPTIONS, STEADY_STATE
from sirqs_gt.model.setup.parameters import (
    SIRQS,
    Model,
    Parameters,
    code_of,
    heed_caution,
    rates_of,
)
from sirqs_gt.model.setup.rates import detach, detach_some
from sirqs_gt.model.setup.settings import Settings
from sirqs_gt.model.setup.start import PLACED_BY, StateEvent, check_room, read_selection
from sirqs_gt.model.setup.vertices import Vertices

# Most functions take these by name, so a slip in one arrives among the options.
_COMMON_ARGUMENTS = ("supervisors", "engine", "steps", "replicates", "seed", "threads", "progress")


def prepare(
    graph: Graph,
    rates: Parameters | None,
    engine: str,
    supervisors: Who,
    options: Mapping[str, Any],
    *,
    steady_state: bool = False,
) -> tuple[Vertices, Network, Settings]:
    """Check everything that the user gave, then turn the graph into arrays.

    The options of the steady state are refused, unless the caller says that it measures one.
    """
    for name, each in OPTIONS.items():
        given = options.get(name, each.default) is not each.default
        if given and each.topic == STEADY_STATE and not steady_state:
            raise SettingError(
                f"{name} would be ignored here. simulate (sirqs run), sweep, contrast and phases "
                "measure the steady state."
            )
    vertices = Vertices(graph)
    settings = read_settings(vertices, rates, engine, supervisors, options)
    return vertices, read_network(vertices, options, settings.supervisors.count), settings


def read_settings(
    vertices: Vertices,
    rates: Parameters | None,
    engine: str,
    supervisors: Who,
    options: Mapping[str, Any],
) -> Settings:
    """Check all but the options that say how to take the edges."""
    rates = read_rates(rates)
    _check_names(options, rates.model)
    given = {name: options.get(name, each.default) for name, each in OPTIONS.items()}
    given["supervisors"] = supervisors
    starts: dict[str, Any] = {
        name: read_selection(name, given[name], option, given[option], vertices)
        for name, option in PLACED_BY.items()
    }
    check_room(starts["spreaders"], starts["vigilant"], vertices)
    events = (_read_event(each, rates.model, vertices) for each in as_list(given["events"]))
    return Settings(
        rates=detach(rates, vertices),
        engine=engine,
        indices=vertices.indices,
        vertices=None if given["observer"] is None else vertices,
        events=tuple(sorted(events, key=lambda event: event.step)),
        **starts,
        **{name: each.check(name, given[name]) for name, each in OPTIONS.items() if each.check},
    )


def read_rates(rates: object) -> Parameters:
    """Return the user's rates, or the paper's if none are given."""
    if isinstance(rates, Model):
        raise SettingError("rates is a Model. Give its rates, as model.parameters(...).")
    if not isinstance(rates, Parameters | None):
        raise SettingError(f"rates must be a Parameters(...), not a {type(rates).__name__}.")
    return heed_caution(rates or Parameters())


def _read_event(event: object, model: Model, vertices: Vertices) -> SetRates | StateEvent:
    """Check an event against the model and the network. The result refers to no graph."""
    if isinstance(event, SetRates):
        return SetRates(event.step, **detach_some(event.rates, model, vertices))
    if not isinstance(event, SetState):
        raise SettingError(f"events must be SetRates(...) and SetState(...), not {event!r}.")
    name = f"who, in the event at step {event.step},"
    option = f"The placement of the event at step {event.step}"
    who = read_selection(name, event.who, option, event.placement, vertices)
    if who.count > vertices.count:
        raise SettingError(f"{name} is {who.count:,}, but there are {vertices.count:,} vertices.")
    return StateEvent(event.step, code_of(model, event.state, "An event's state"), who)


def read_network(vertices: Vertices, options: Mapping[str, Any], supervisors: int) -> Network:
    """Turn the graph into arrays, if a run on it fits in memory."""
    graph, edges = vertices.graph, vertices.graph.num_edges()
    rich = graph.is_directed() or any(
        not (options.get(name) is None or options.get(name) is False) or f"sirqs_{name}" in graph.gp
        for name in ("weights", "layers", "times")
    )
    edge_bytes = RICH_EDGE_BYTES if rich else PLAIN_EDGE_BYTES
    require_memory(
        max(edge_bytes * edges, edge_bytes // 2 * edges + VERTEX_BYTES * vertices.count)
        + SUPERVISOR_BYTES * supervisors,
        f"A run on {vertices.count:,} vertices and {edges:,} edges, "
        f"with {supervisors:,} supervisors,",
    )
    return Network(vertices.count, read_edges(vertices, options))


def _check_names(options: Mapping[str, Any], model: Model) -> None:
    for name in options:
        if name in rates_of(model):
            maker = "Parameters" if model == SIRQS else "model.parameters"
            raise SettingError(f"{name} is a rate: give it as {maker}({name}=...).")
        if name == "model":
            raise SettingError("A model goes with its rates: give model.parameters(...) as rates.")
        if name == "groups":
            raise SettingError("Only simulate and contrast follow groups.")
        if name not in OPTIONS:
            known = [*OPTIONS, *_COMMON_ARGUMENTS]
            near = suggest(name, [each for each in known if each != name])
            raise SettingError(f"There is no option {name!r}.{near}")
