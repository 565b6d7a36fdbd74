"""A model, and the values of its rates. SIRQS is the default model, with the paper's rates.

The command reads this module before it knows that NumPy is there, so it imports no library.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict, dataclass, field, fields, replace
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

from sirqs_gt.common.keywords import described
from sirqs_gt.errors import SettingError, notify, suggest
from sirqs_gt.model.setup.checks import is_property_map, number, one_of, one_or_each
from sirqs_gt.model.setup.table import (
    SUPERVISOR,
    Transition,
    check_name,
    factors_of,
    read_rows,
    read_states,
    tells_the_rumor,
)

# A rate can also be given vertex by vertex. A union of all those forms would make a type checker
# refuse `rates.beta * 2`, and Any lets them pass.
Rate: TypeAlias = "float | Any"


class Declared(NamedTuple):
    """What the manual, the plots and the checks need to know of a rate."""

    meaning: str
    symbol: str
    most: float
    default: float


def _rate(default: float, symbol: str, meaning: str, *, most: float = 1.0) -> Any:
    return field(default=default, metadata={"declared": Declared(meaning, symbol, most, default)})


@dataclass(frozen=True, kw_only=True)
class Parameters:
    """The rates of the SIRQS model. The defaults are the paper's setting for Caltech.

    A rate is one number, or has one for each vertex: as a property map, an array, or a Series or
    dict by label. `fading` and `fading_time` are single numbers, and a list for `w_p` is dealt out
    to the supervisors in turn. `Model.parameters` gives the rates of another model.

    Parameters
    ----------
    **rates
        Any of the rates, by name. Each is also an attribute.

    Examples
    --------
    >>> import sirqs_gt as sq
    >>> sq.Parameters(beta=0.4).replace(mu=0.1).mu
    0.1
    """

    beta: Rate = _rate(0.2, r"$\beta$", "chance that a spreader convinces an ignorant neighbour")
    theta: Rate = _rate(1 / 3, r"$\theta$", "factor on beta for a vigilant vertex")
    mu: Rate = _rate(0.08, r"$\mu$", "chance that an unsupervised spreader becomes a stifler")
    gamma1: Rate = _rate(0.03, r"$\gamma_1$", "chance that a vigilant vertex becomes ignorant")
    gamma2: Rate = _rate(0.18, r"$\gamma_2$", "chance that a stifler becomes vigilant")
    xi: Rate = _rate(0.6, r"$\xi$", "strength of confrontation", most=math.inf)
    w_p: Rate = _rate(0.85, r"$w_p$", "supervisors' preference for spreaders")
    background: Rate = _rate(0.0, "Background", "chance of hearing the rumor from outside")
    fading: float = _rate(
        0.0, "Fading", "power of the rumor's age by which beta and background fade", most=math.inf
    )
    fading_time: float = _rate(
        1.0, "Fading time", "age, in steps, from which the fading is felt", most=math.inf
    )

    def __post_init__(self) -> None:
        for name in VERTEX_RATES:
            object.__setattr__(self, name, _checked(name, getattr(self, name), RATES[name].most))
        for name in _FADING_RATES:
            if _is_by_vertex(value := getattr(self, name)):
                raise SettingError(f"{name} must be one number: a rumor has one age for everybody.")
            object.__setattr__(self, name, number(name, value, most=math.inf))
        if self.fading_time == 0:
            raise SettingError("fading_time must be above 0, as the rumor's age is divided by it.")
        preferences = one_or_each("w_p", self.w_p, number)
        object.__setattr__(self, "w_p", preferences if len(preferences) > 1 else preferences[0])

    @property
    def model(self) -> Model:
        """The model to which these rates belong."""
        return SIRQS

    def replace(self, **changes: Any) -> Parameters:
        """Return a copy with some rates changed.

        Parameters
        ----------
        **changes
            The new value of each rate that changes.

        Returns
        -------
        Parameters
            Rates of the same model.
        """
        model = self.model
        for name, rate in changes.items():
            if name not in (known := rates_of(model)):
                raise SettingError(f"There is no rate {name!r}.{suggest(name, known)}")
            if name in unused_rates(model) and (_is_by_vertex(rate) or rate != known[name].default):
                notify(f"No row of the model uses {name}, so it has no effect.")
        if own := {name: changes.pop(name) for name in model.rates if name in changes}:
            changes["own"] = {**vars(self)["own"], **own}
        return with_caution(replace(self, **changes), vars(self).get(_CAUTION))


RATES: dict[str, Declared] = {each.name: each.metadata["declared"] for each in fields(Parameters)}
_CAUTION = "_caution"
_FADING_RATES = ("fading", "fading_time")
VERTEX_RATES = tuple(name for name in RATES if name not in ("w_p", *_FADING_RATES))
PAPER_RATES = ("beta", "theta", "mu", "gamma1", "gamma2", "xi", "w_p")
# A row can name these. The others act on the rows that tell the rumor, or on supervisors.
_ROW_RATES = tuple(name for name in VERTEX_RATES if name not in ("xi", "background"))
Parameters.__doc__ = described(Parameters.__doc__, {name: RATES[name].meaning for name in RATES})


class Model:
    """A variant of the model: its states, and the table of transitions between them.

    In each step, a vertex tries the rows of its state in their order, and takes the first that
    fires. `SIRQS` is the paper's model, and a variant can start from its states and rows.

    Parameters
    ----------
    states : dict
        Up to 16 names, in the order of their codes, each with a word for legends. The first two are
        "S", in which people start, and "I", which tells the rumor.
    transitions : list of Transition
        The rows. A dict with the same keys can stand for one.
    rates : dict, optional
        The model's own rates, each with a default from 0 to 1. Rows can also name beta, theta, mu,
        gamma1 and gamma2.

    Examples
    --------
    >>> import sirqs_gt as sq
    >>> T = sq.Transition
    >>> hesitant = sq.Model(
    ...     {**sq.SIRQS.states, "E": "hesitant"},
    ...     [T("S", "Q", by="supervisor"), T("S", "E", "beta", by="I"), T("E", "I", "sigma"),
    ...      *sq.SIRQS.transitions[2:]],
    ...     rates={"sigma": 0.3},
    ... )
    >>> result = sq.simulate(sq.load_network("karate"), hesitant.parameters(sigma=0.5))
    >>> list(result.densities.columns)
    ['replicate', 'step', 'S', 'I', 'R', 'Q', 'E']
    """

    def __init__(
        self,
        states: Mapping[str, str],
        transitions: Iterable[Transition | Mapping[str, Any]],
        rates: Mapping[str, float] | None = None,
    ) -> None:
        if not isinstance(rates, Mapping | None):
            raise SettingError(f"rates must map each own rate to its default, not be {rates!r}.")
        self._states, self._rates = read_states(states, RATES), dict[str, float]()
        for name, default in (rates or {}).items():
            if name in RATES:
                raise SettingError(
                    f"The rate {name!r} clashes with the one that every model has. A row can name "
                    f"it as it is, and parameters({name}=...) or --set gives it a value."
                )
            self._rates[check_name("rate", name, self._states)] = number(name, default)
        chances = [*_ROW_RATES, *self._rates]
        self._rows = read_rows(transitions, self._states, chances, RATES.keys() - chances)
        self._key = (*self._states.items(), *self._rows, *self._rates.items())
        for name in self._rates.keys() & self._unused:
            notify(f"No row of the model uses {name}, so it has no effect.")

    @property
    def states(self) -> dict[str, str]:
        """The word for each state, in the order of their codes."""
        return dict(self._states)

    @property
    def transitions(self) -> tuple[Transition, ...]:
        """The rows of the table."""
        return self._rows

    @property
    def rates(self) -> dict[str, float]:
        """The model's own rates, with their defaults."""
        return dict(self._rates)

    def parameters(self, **rates: Any) -> Parameters:
        """Return rates that carry this model, and that go wherever `Parameters` go.

        Parameters
        ----------
        **rates
            Any rates of `Parameters`, and the model's own, in the same forms.

        Returns
        -------
        Parameters
            The rates, with their defaults where they are not given.
        """
        defaults = Parameters() if self == SIRQS else ModelParameters(model=self, own=self.rates)
        return defaults.replace(**rates)

    @cached_property
    def _declared(self) -> dict[str, Declared]:
        own = self._rates.items()
        return RATES | {name: Declared("the model's own rate", name, 1.0, p) for name, p in own}

    @cached_property
    def _unused(self) -> set[str]:
        used = {"w_p", *(factor for row in self._rows for factor in factors_of(row))}
        if any(map(tells_the_rumor, self._rows)):
            used |= RATES.keys() - _ROW_RATES
        return self._declared.keys() - used

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Model) and self._key == other._key

    def __hash__(self) -> int:
        return hash(self._key)

    def __repr__(self) -> str:
        rows = "".join(f"        {row!r},\n" for row in self._rows)
        return f"Model(\n    {self._states},\n    [\n{rows}    ],\n    rates={self._rates},\n)"


SIRQS = Model(
    # The first three codes are those of graph-tool's SIRSState.
    {"S": "ignorant", "I": "spreader", "R": "stifler", "Q": "vigilant"},
    # Eq. 9 of the paper, with each of its terms in the row that gives it.
    [
        Transition("S", "Q", by=SUPERVISOR),  # rhoS pS
        Transition("S", "I", "beta", by="I"),  # qS (1 - rhoS) pS
        Transition("I", "R", by=SUPERVISOR),  # rhoI pI
        Transition("I", "R", "mu"),  # mu (1 - rhoI) pI
        Transition("Q", "I", "theta*beta", by="I"),  # qQ pQ
        Transition("Q", "S", "gamma1"),  # gamma1 (1 - qQ) pQ
        Transition("R", "Q", "gamma2"),  # gamma2 pR
    ],
)


@dataclass(frozen=True, kw_only=True, repr=False)
class ModelParameters(Parameters):
    """The rates of another model than SIRQS. Its own rates are attributes, like the others."""

    model: Model = SIRQS
    own: Mapping[str, Any] = field(hash=False)

    def __post_init__(self) -> None:
        super().__post_init__()
        own = {name: _checked(name, self.own[name], 1.0) for name in self.model.rates}
        vars(self).update(own, own=own)

    def __repr__(self) -> str:
        rates = ", ".join(f"{name}={rate!r}" for name, rate in rates_in_use(self).items())
        return f"<Parameters of a model with the states {', '.join(self.model.states)}: {rates}>"


def with_caution(rates: Parameters, caution: Callable[[], None] | None) -> Parameters:
    """Give new rates, and all that `replace` makes of them, a function that may warn of them."""
    if caution is not None:
        vars(rates)[_CAUTION] = caution
    return rates


def heed_caution(rates: Parameters) -> Parameters:
    """Give any warning that comes with the rates, and return them without it."""
    if _CAUTION not in vars(rates):
        return rates
    vars(rates)[_CAUTION]()
    return replace(rates)


def rates_of(model: Model) -> dict[str, Declared]:
    """Return the rates that every model has, and this one's own."""
    return model._declared


def code_of(model: Model, state: object, setting: str = "state") -> int:
    """Return the code of a state that the user named."""
    return list(model._states).index(one_of(setting, state, model._states))


def unused_rates(model: Model) -> set[str]:
    """Return the rates that can have no effect in this model."""
    return model._unused


def model_as_data(model: Model) -> dict[str, Any]:
    """Return a model's arguments as plain data. The states are a list, as their order counts."""
    rows = [asdict(row) for row in model.transitions]
    return {"states": list(model.states.items()), "transitions": rows, "rates": model.rates}


def living_states(model: Model) -> list[int]:
    """Return the codes of I, and of the states that can lead to I while nobody tells the rumor."""
    living, count = {"I"}, 0
    while len(living) > count:
        count = len(living)
        living |= {
            row.source for row in model.transitions if row.target in living and row.by != "I"
        }
    return [code for code, name in enumerate(model.states) if name in living]


def attention(age: Any, fading: Any, fading_time: Any) -> Any:
    """Return the factor on beta and background in the step that starts at this age."""
    return (1 + age / fading_time) ** -fading


def _is_by_vertex(rate: object) -> bool:
    return is_property_map(rate) or isinstance(rate, Mapping) or getattr(rate, "ndim", 0) > 0


def _checked(name: str, rate: Any, most: float) -> Any:
    """Check a number, or the form of values by vertex. Those are checked with the graph."""
    if not _is_by_vertex(rate):
        return number(name, rate, most=most)
    if is_property_map(rate):
        if rate.key_type() != "v" or rate.a is None:
            raise SettingError(f"{name} must be a number or a vertex property map of numbers.")
    elif not isinstance(rate, Mapping) and (rate.ndim != 1 or rate.dtype.kind not in "fiubO"):
        raise SettingError(f"{name} must be a number, or a flat array with one for each vertex.")
    return rate


def unequal_rates(rates: Parameters) -> list[str]:
    """Return the names of the rates that are given vertex by vertex."""
    names = (*VERTEX_RATES, *rates.model.rates)
    return [name for name in names if not isinstance(getattr(rates, name), float)]


def rates_in_use(rates: Parameters) -> dict[str, Any]:
    """Return the paper's rates and the model's own, and the others where they are set.

    Records and seeds hold just these, so a new rate changes neither for those who do not use it.
    """
    given = {name: getattr(rates, name) for name in rates_of(rates.model)}
    return {
        name: rate
        for name, rate in given.items()
        if name in PAPER_RATES
        or name not in RATES
        or not isinstance(rate, float)
        or rate != RATES[name].default
    }
