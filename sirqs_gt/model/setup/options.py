"""The keyword options. One declared here reaches the signatures, the command, records and sweeps.

One with a `check` becomes the field of `Settings` that has its name.

The command reads this module before it knows that NumPy is there, so it imports no library.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, Annotated, Any, Literal, TypeAlias, TypedDict

from sirqs_gt.common.keywords import Option, declared_in, described, spelling_out
from sirqs_gt.errors import SettingError
from sirqs_gt.model.setup.checks import number, one_of, one_or_each, whole_number
from sirqs_gt.model.setup.events import Event, Placement, Who

if TYPE_CHECKING:
    from sirqs_gt.model.patrol.own_patrol import Scorer
    from sirqs_gt.model.state import SIRQSState

Observer: TypeAlias = Callable[["SIRQSState"], object]
START, SUPERVISION, EVENTS, NETWORK = "the start", "supervisors", "events", "layers and times"
STEADY_STATE = "the steady state"


def _unless_none(check: Callable[[str, Any], Any]) -> Callable[[str, Any], Any]:
    return lambda name, value: None if value is None else check(name, value)


def _function(name: str, value: Any) -> Any:
    if not callable(value):
        raise SettingError(f"{name} must be a function of the state, not {value!r}.")
    return value


def _yes_or_no(name: str, value: Any) -> bool:
    if getattr(value, "ndim", 0) or value not in (True, False):
        raise SettingError(f"{name} must be True or False, not {value!r}.")
    return bool(value)


def _start(default: Any, form: str, meaning: str) -> Option:
    return Option(START, default, form, meaning)


def _network(form: str | None, meaning: str, default: Any = None) -> Option:
    return Option(NETWORK, default, form, meaning)


_supervision = partial(Option, SUPERVISION)


class OptionsButPatrol(TypedDict, total=False):
    """All `Options` but the patrol, of which `allocate` takes several."""

    spreaders: Annotated[
        Who,
        _start(
            0.02, "N", "the first spreaders: a count, a share (0.02 or 2%), or in Python a list"
        ),
    ]
    vigilant: Annotated[
        Who, _start(0, "N", "those who are vigilant at first, given like the spreaders")
    ]
    spreader_placement: Annotated[
        Placement,
        _start(
            None,
            "HOW",
            "where the first spreaders are: 'random' draws them anew for each replicate, 'degree' "
            "takes the hubs, and a ranking (a number for each vertex) takes the largest first. On "
            "the command line, a ranking is a vertex attribute or an influence folder",
        ),
    ]
    vigilant_placement: Annotated[
        Placement, _start(None, "HOW", "where the vigilant are: 'random', 'degree' or a ranking")
    ]
    supervisor_placement: Annotated[
        Placement,
        _start(
            None,
            "HOW",
            "where the supervisors start: 'random', 'degree', a ranking, or 'spreaders' to fill "
            "the first spreaders' vertices before any others",
        ),
    ]
    evasion: Annotated[
        Literal["mean", "nearest"],
        _supervision(
            "mean",
            "HOW",
            "whether spreaders heed their 'mean' distance to the supervisors, or their distance to "
            "the 'nearest' one",
            partial(one_of, choices=("mean", "nearest")),
        ),
    ]
    distance_sample: Annotated[
        int | None,
        _supervision(
            None,
            "N",
            "estimate the mean distance from this many supervisors of each component, drawn anew "
            "at each step; by default it is exact",
            _unless_none(partial(whole_number, least=1)),
        ),
    ]
    success: Annotated[
        float | Sequence[float],
        _supervision(
            1.0,
            "P[,P]",
            "the chance that a visit works; a list is dealt out to the supervisors in turn",
            partial(one_or_each, check=number),
        ),
    ]
    start_step: Annotated[
        int | Sequence[int],
        _supervision(
            0,
            "N[,N]",
            "the step at which supervisors appear, before their first move in the next; a list is "
            "dealt out to them in turn",
            partial(one_or_each, check=whole_number),
        ),
    ]
    end_step: Annotated[
        int | Sequence[int | None] | None,
        _supervision(
            None,
            "N[,N]",
            "the last step at which supervisors are on duty; a list is dealt out to them in turn",
            partial(one_or_each, check=_unless_none(whole_number)),
        ),
    ]
    events: Annotated[
        Iterable[Event],
        Option(
            EVENTS,
            (),
            None,
            "a list of `SetRates` and `SetState`. Events of one step act in the order of the list",
        ),
    ]
    observer: Annotated[
        Observer | None,
        Option(
            EVENTS,
            None,
            None,
            "a function that gets the `SIRQSState` at every step from 0, a replicate at a time. It "
            "may set rates, states and positions, and it ends that replicate by returning True",
            _unless_none(_function),
        ),
    ]
    burn_in: Annotated[
        int | None,
        Option(
            STEADY_STATE,
            None,
            "N",
            "measure steady_I and the susceptibility over the steps after this one, in simulate, "
            "sweep, contrast and phases",
            _unless_none(whole_number),
        ),
    ]
    quasi_stationary: Annotated[
        bool,
        Option(
            STEADY_STATE,
            False,
            "",
            "let a monte-carlo run that would die go on from one of its earlier states, and also "
            "measure the extinction_rate",
            _yes_or_no,
        ),
    ]
    weights: Annotated[
        Any,
        _network(
            None,
            "an edge property map of weights in (0, 1], or its name. The default is the weights "
            "that `load_network` was asked for, and False means no weights",
        ),
    ]
    layers: Annotated[Any, _network(None, "the layer of each edge, given like `weights`")]
    layer_weights: Annotated[
        Mapping[Any, float] | None,
        _network("LAYER=W[,...]", "a factor from 0 to 1 on the weights of each named layer"),
    ]
    beat_layers: Annotated[
        Iterable[Any] | None,
        _network("LAYER[,...]", "the layers that supervisors walk; all by default"),
    ]
    times: Annotated[Any, _network(None, "the time of each contact, given like `weights`")]
    end_times: Annotated[
        Any,
        _network(
            None,
            "the end of each contact, given like `weights`. The contact then counts in every "
            "window that it touches",
        ),
    ]
    window: Annotated[
        float | None, _network("LENGTH", "how long a step lasts, in the unit of the times")
    ]
    cycle: Annotated[bool, _network("", "start the windows again after the last", False)]


class Options(OptionsButPatrol, total=False):
    """The keyword options of `SIRQSState`, `simulate` and every function that runs the model.

    It is a TypedDict, with which a type checker can check a dict of options that you use again.

    Parameters
    ----------
    **options
        The start, the supervisors, events, the steady state, weights, layers and times.

    Examples
    --------
    >>> import sirqs_gt as sq
    >>> start = sq.Options(spreaders=3, spreader_placement="degree")
    >>> sq.simulate(sq.load_network("karate"), **start).record["settings"]["spreaders"]
    3
    """

    patrol: Annotated[
        "str | Scorer",
        _supervision(
            "importance",
            "NAME",
            "how supervisors choose their moves: importance (the paper's), uniform, degree, "
            "coordinated or matched; in Python also a function of a `Neighbourhood`",
            lambda _, patrol: patrol,
        ),
    ]


OPTIONS = declared_in(Options)
takes_options = spelling_out(OPTIONS)
Options.__doc__ = described(Options.__doc__, {name: OPTIONS[name].meaning for name in OPTIONS})
