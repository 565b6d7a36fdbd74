"""What the threshold formulas understand. Whatever is not named here, they refuse."""

from __future__ import annotations

from sirqs_gt.model.setup.network import Network
from sirqs_gt.model.setup.options import OPTIONS
from sirqs_gt.model.setup.parameters import SIRQS, rates_in_use
from sirqs_gt.model.setup.settings import PLAIN_DEFAULTS, Settings

MODEL = SIRQS
RATES = ("beta", "theta", "mu", "gamma1", "gamma2", "xi", "w_p")  # Each as one number.
# The formulas take the weights. They hold whatever the start is, and however a run is measured.
UNDERSTOOD_OPTIONS = (
    "weights",
    "spreaders",
    "vigilant",
    "spreader_placement",
    "vigilant_placement",
    "supervisor_placement",
    "burn_in",
    "quasi_stationary",
)

# These only word a refusal.
_IN_WORDS = {
    "layers": "a multiplex network",
    "times": "a temporal network",
    "success": "visits that can fail (success)",
    "start_step": "supervisors who start late (start_step)",
    "end_step": "supervisors who leave (end_step)",
    "events": "events",
    "observer": "an observer",
    "patrol": "another patrol",
    "evasion": "evasion of the nearest supervisor",
}


def beyond_the_formulas(network: Network, settings: Settings) -> str | None:
    """Name the first thing in a setting that the formulas do not understand, if there is any."""
    if settings.model != MODEL:
        return "another model than SIRQS"
    if network.directed:
        return "a directed network"
    for name, rate in rates_in_use(settings.rates).items():
        if name not in RATES:
            return f"the rate {name}"
        if isinstance(rate, tuple):
            return f"supervisors with their own {name}"
        if not isinstance(rate, float):
            return "rates that differ between vertices"
    used = [name for name, value in network.options.items() if value]
    for name, option in OPTIONS.items():
        default = PLAIN_DEFAULTS.get(name, option.default)
        if name not in UNDERSTOOD_OPTIONS and getattr(settings, name, default) != default:
            used.append(name)
    others = (name for name in used if name not in UNDERSTOOD_OPTIONS)
    return next((_IN_WORDS.get(name, f"the option {name}") for name in others), None)
