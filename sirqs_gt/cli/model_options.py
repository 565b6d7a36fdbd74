"""The options that the simulating commands share, made from the library's declarations."""

from __future__ import annotations

from argparse import ArgumentTypeError
from collections.abc import Container, Iterable
from fractions import Fraction
from pathlib import Path
from typing import Any

from sirqs_gt.cli.parser import Given, Parser, flags, take
from sirqs_gt.cli.rankings import with_rankings
from sirqs_gt.cli.terminal import tell
from sirqs_gt.cli.toml_files import read_model
from sirqs_gt.cli.values import assignment, event, layer_weight, list_of, number_or_text, rate
from sirqs_gt.errors import SettingError, suggest
from sirqs_gt.model.setup.options import EVENTS, OPTIONS, START, STEADY_STATE, SUPERVISION
from sirqs_gt.model.setup.parameters import RATES, SIRQS, VERTEX_RATES, Model, Parameters, rates_of

# How to read each form in which an option is declared. Any other is text.
_FORMS: dict[str, dict[str, Any]] = {
    "": {"action": "store_true"},
    "N": {"type": number_or_text},
    "N[,N]": {"type": list_of(rate)},
    "P[,P]": {"type": list_of(rate)},
    "LENGTH": {"type": float},
    "LAYER[,...]": {"type": list_of(str), "action": "extend"},
    "LAYER=W[,...]": {"type": list_of(layer_weight), "action": "extend"},
}
_PEOPLE = ("spreaders", "vigilant", "supervisors")
_ENGINE_HELP = (
    "monte-carlo is the random process itself, conditioned is a mean field that follows it, and "
    "mmca is the paper's equations, which understate supervision"
)
_RATES_HELP = "take the rates from a fit's folder, except for those that you type"
_MODEL_HELP = "run the model in this TOML file of states, transitions and rates, in place of SIRQS"
_SET_HELP = "give a value to one of that model's own rates; it can be repeated"
_EVENT_HELP = (
    "change the run at a step; it can be repeated. step=10,beta=0.05 sets a rate, and "
    "step=5,state=Q,who=10%,placement=degree puts people into a state. They are placed as "
    "spreaders are, or named by at=LABEL,at=LABEL in place of who"
)


def add_model_options(
    parser: Parser,
    *,
    own_supervisors: bool = False,
    own_spreaders: bool = False,
    steady_state: bool = False,
    defaults: Given | None = None,
    only: Container[str] | None = None,
) -> None:
    """Add the rates and `Options`, but for the supervisors or spreaders that a command sets."""
    left_out = {"supervisors", "supervisors_at", "patrol"} if own_supervisors else set()
    left_out |= {"spreaders", "spreaders_at", "spreader_placement"} if own_spreaders else set()
    rates = "rates (a number, or the name of a vertex attribute)"
    topics = dict.fromkeys([rates, *(option.topic for option in OPTIONS.values())])
    groups = {topic: parser.add_argument_group(topic) for topic in topics}

    def add(topic: str, name: str, form: str, text: str, default: Any = None, **how: Any) -> None:
        if name in left_out or (only is not None and name not in only):
            return
        if isinstance(default, float) and len(repr(default)) > 9:
            default = Fraction(default).limit_denominator(100)
        text += "" if default is None or default is False else f" (default: {default})"
        how = (how or _FORMS.get(form, {})) | ({"metavar": form} if form else {})
        groups[topic].add_argument(flags([name]), help=text.replace("%", "%%"), **how)

    add(rates, "model", "FILE", _MODEL_HELP, type=_model)
    add(rates, "set", "NAME=RATE", _SET_HELP, type=assignment, action="append")
    add(rates, "rates", "DIR", _RATES_HELP, type=_fitted_rates)
    for name in (name for name in RATES if name != "w_p"):
        add(rates, name, "RATE", RATES[name].meaning, getattr(Parameters, name), type=rate)
    add(START, "supervisors", "N", "how many supervisors: a count or a share", 0)
    add(SUPERVISION, "w_p", "P[,P]", RATES["w_p"].meaning, Parameters.w_p)
    for name, option in OPTIONS.items():
        if option.topic == STEADY_STATE and not steady_state:
            continue
        if option.form is not None:
            shown = (defaults or {}).get(name, option.default)
            add(option.topic, name, option.form, option.meaning, shown)
    for name in _PEOPLE:
        text = f"name one vertex, in place of a number for --{name}; it can be repeated"
        add(START, f"{name}_at", "LABEL", text, action="append")
    add(EVENTS, "event", "KEY=VALUE,...", _EVENT_HELP, action="append", type=event)


def _model(path: str) -> Model:
    try:
        return read_model(path)
    except SettingError as error:  # argparse would hide the words of a ValueError.
        raise ArgumentTypeError(str(error)) from None


def _fitted_rates(folder: str) -> Given:
    """Read the fit while parsing, so that a folder named by the options changes with them."""
    try:
        from sirqs_gt.analysis.storage.record import model_in, read_record
    except ModuleNotFoundError as error:
        raise ArgumentTypeError(str(error)) from error
    record = read_record(folder, "fit")
    model = model_in(record["settings"])
    return {
        **({} if model == SIRQS else {"model": model}),
        "rates": {
            name: rate for name, rate in record["settings"].items() if name in rates_of(model)
        },
        "network": [record["network"].get(name) for name in ("vertices", "edges", "directed")],
        "p_model": record.get("check", {}).get("p_model", 1),
    }


def _rates_of(fit: Given, graph: Any) -> Given:
    """Return a fit's rates, and say why they may not hold here."""
    from sirqs_gt.analysis.fit.checks import LEVEL
    from sirqs_gt.analysis.fit.sentences import MISFIT

    if fit["p_model"] <= LEVEL:
        tell(f"Note: {MISFIT}")
    vertices, edges, directed = fit["network"]
    if graph is not None and fit["network"] != [
        graph.num_vertices(),
        graph.num_edges(),
        graph.is_directed(),
    ]:
        tell(
            f"Note: The rates were fitted on another network, or on this one read another way: "
            f"{vertices} vertices and {edges} {'directed ' if directed else ''}edges."
        )
    return dict(fit["rates"])


def add_run_options(
    parser: Parser,
    *,
    engine: str | None,
    replicates: int | None,
    steps: str | None = "34, or every window of a temporal network",
) -> Any:
    """Add the options of running, with the defaults to show, and return the group for more."""
    group = parser.add_argument_group("running")
    add = group.add_argument
    if engine is not None:
        add("--engine", metavar="NAME", help=f"{_ENGINE_HELP} (default: {engine})")
    if steps is not None:
        add("--steps", type=int, metavar="N", help=f"how many steps to take (default: {steps})")
    if replicates is not None:
        text = f"how many independent runs to make (default: {replicates})"
        add("--replicates", type=int, metavar="N", help=text)
    add("--seed", type=int, metavar="N", help="the seed that fixes every random number")
    add("--threads", type=int, metavar="N", help="how many threads to use (default: all cores)")
    return group


def add_output_options(parser: Parser, what: str, folder: str | None) -> Any:
    """Add --out and --force, and return their group. With no default `folder`, --out is a file."""
    group = parser.add_argument_group("output")
    if folder is None:
        text = f"the file to write, as {what}"
        group.add_argument("--out", type=Path, metavar="FILE", required=True, help=text)
    else:
        text = f"the folder for {what} (default: sirqs-results/{folder})"
        group.add_argument("--out", type=Path, metavar="DIR", help=text)
    group.add_argument(
        "--force", action="store_true", help="replace results that are already there"
    )
    return group


def add_measuring_options(group: Any, *names: str) -> None:
    """Add those of --containment, --groups and --scheduler that a command takes."""
    known = {
        "containment": (float, "I", "the rumor is contained below this density (default: 0.02)"),
        "groups": (str, "ATTRIBUTE", "also follow the groups that this vertex attribute gives"),
        "scheduler": (str, "ADDRESS", "run on the Dask cluster whose scheduler has this address"),
    }
    for name in names:
        kind, form, text = known[name]
        group.add_argument(f"--{name}", type=kind, metavar=form, help=text)


def model_arguments(given: Given, graph: Any) -> Given:
    """Return what is left of the options as a library function's keyword arguments."""
    arguments = library_form(given, graph)
    model = arguments.pop("model", SIRQS)
    return {"rates": model.parameters(**take(arguments, *rates_of(model))), **arguments}


def model_of(given: Given, default: Model = SIRQS) -> Model:
    """Return the model that the options name, or that of the fit whose rates they take."""
    model: Model = given.get("model") or given.get("rates", {}).get("model", default)
    return model


def library_form(given: Given, graph: Any, default: Model = SIRQS, home: Path = Path()) -> Given:
    """Return typed rates and options as the library takes them. Folders are found from `home`."""
    from sirqs_gt.model.setup.events import event_from

    arguments, model = dict(given), model_of(given, default)
    for name, value in unique_pairs("--set", arguments.pop("set", ())).items():
        if name not in (known := rates_of(model)):
            hint = suggest(name, known) or " --model gives a model with rates of its own."
            raise SettingError(f"--set: there is no rate {name!r}.{hint}")
        if name in arguments:
            raise SettingError(f"Give {flags([name])} or --set {name}=..., not both.")
        arguments[name] = value
    arguments = with_rankings(_with_attributes(arguments, graph, model), graph, home)
    if model != default:
        arguments["model"] = model
    fitted = _rates_of(arguments.pop("rates"), graph) if "rates" in arguments else {}
    for name, value in fitted.items():
        if name not in rates_of(model):
            raise SettingError(f"--rates: the fit has the rate {name}, which this model lacks.")
        if isinstance(arguments.setdefault(name, value), dict):
            raise SettingError(
                f"--rates: the fit held {name} at a value for each vertex. Name that attribute "
                f"again, with --{name}."
            )
    for name in _PEOPLE:
        if f"{name}_at" in arguments:
            if name in arguments:
                raise SettingError(f"Give --{name} or --{name}-at, not both.")
            arguments[name] = arguments.pop(f"{name}_at")
    if isinstance(arguments.get("layer_weights"), list):
        arguments["layer_weights"] = unique_pairs("--layer-weights", arguments["layer_weights"])
    if "event" in arguments:
        events = [with_rankings(each, graph, home) for each in arguments.pop("event")]
        arguments["events"] = [
            event_from(_with_attributes(each, graph, model), model) for each in events
        ]
    return arguments


def unique_pairs(option: str, pairs: Iterable[tuple[str, Any]]) -> dict[str, Any]:
    """Return NAME=VALUE options as a mapping, refusing a name given twice."""
    found: dict[str, Any] = {}
    for name, value in pairs:
        if name in found:
            raise SettingError(f"{option} names {name} twice.")
        found[name] = value
    return found


def _with_attributes(given: Given, graph: Any, model: Model) -> Given:
    """Return a copy in which a rate that names a vertex attribute is that attribute."""
    from sirqs_gt.model.setup.vertices import attribute_named

    arguments, known = dict(given), [] if graph is None else list(graph.vp.keys())
    for name, value in given.items():
        if name in (*VERTEX_RATES, *model.rates) and isinstance(value, str):
            value = rate(value)
            if isinstance(value, str) and (not known or attribute_named(graph, value) is None):
                flag = flags([name]) if name in RATES else f"--set {name}"
                raise SettingError(
                    f"{flag}: {value!r} is neither a number nor a vertex attribute "
                    f"(--vertex-table adds those).{suggest(value, known)}"
                )
            arguments[name] = attribute_named(graph, value) if isinstance(value, str) else value
    return arguments


def note_understatement(engine: str, supervised: object) -> None:
    """Warn that the paper's equations are not the process."""
    if engine == "mmca" and supervised:
        tell(
            "Note: the mmca equations understate supervision. 'sirqs compare' shows by how much. "
            "Use --engine monte-carlo for results that you report."
        )
