"""The searches of a simulated threshold: where each begins, and which are refused."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from sirqs_gt.analysis.parallel.cells import Variant
from sirqs_gt.analysis.parallel.runners import open_runner
from sirqs_gt.analysis.parallel.samples import Samples
from sirqs_gt.analysis.progress import Advance
from sirqs_gt.analysis.threshold.survival import Search, SimulatedThreshold, Survival, established
from sirqs_gt.common.text import counted
from sirqs_gt.errors import SettingError
from sirqs_gt.model.setup.events import SetRates
from sirqs_gt.model.setup.parameters import unused_rates
from sirqs_gt.model.setup.settings import Settings


def check_search(over: str, settings: Settings, steps: int) -> None:
    """Refuse a search that plainly cannot move the answer, or that has no rumor to follow."""
    cause = None
    if settings.spreaders.count == 0:
        raise SettingError("The simulated threshold needs at least one spreader.")
    if over == "beta":
        if not isinstance(settings.rates.beta, float):
            raise SettingError(
                "The separate values of beta would be ignored, as one beta for all is to be found."
            )
        at_once = (e for e in settings.events if isinstance(e, SetRates) and e.step == 0)
        if "beta" in unused_rates(settings.model):
            cause = "no row of the model uses beta"
        elif any("beta" in event.rates for event in at_once):
            cause = "an event replaces beta at step 0"
    elif over == "supervisors" and min(settings.start_step) >= steps:
        cause = f"supervisors who start at step {min(settings.start_step)} never move in {steps}"
    if cause:
        raise _no_crossing(over, cause)


@dataclass(frozen=True)
class Searches:
    """What all the searches of one call share."""

    variant: Variant
    over: str
    replicates: int
    seed: int
    threads: int
    guess: float  # A beta to try early.
    advance: Advance

    def by_horizon(self) -> dict[int, SimulatedThreshold]:
        """Return the threshold after a ninth, a third and all of the steps."""
        steps = self.variant.steps
        found = {steps: self._search(self.variant, must_cross=self.over != "beta")}
        for horizon in {steps // 9, steps // 3} - {0}:
            found[horizon] = self._search(self.variant._replace(steps=horizon))
        return dict(sorted(found.items()))

    def of_established_rumor(self) -> SimulatedThreshold | None:
        """Return the threshold from a large start, unless the start that was given is one."""
        network, settings, _ = self.variant
        large = established(settings, network.vertices)
        return None if large is settings else self._search(self.variant._replace(settings=large))

    def _search(self, variant: Variant, *, must_cross: bool = False) -> SimulatedThreshold:
        with self._open(variant) as search:
            least, most = self._try_ends(search)
            if must_cross:
                self._require_crossing(search, least, most)
            return search.close_in()

    @contextmanager
    def _open(self, variant: Variant) -> Iterator[Search]:
        experiment = Survival([variant], self.seed, 8 * self.replicates)
        with open_runner(experiment, self.threads) as runner:
            yield Search(Samples(runner, self.advance, "alive"), self.over, self.replicates)

    def _try_ends(self, search: Search) -> tuple[float, float]:
        """Try the values between which to search, and return the least and the greatest."""
        network, settings, _ = self.variant
        if self.over == "beta":
            # Each beta seeds its runs, and the last digits of an eigenvalue depend on the machine.
            guess = float(f"{self.guess:.3g}")
            for beta in (0.0, 1.0, guess if 0 < guess < 1 else 0.01):
                search.side(beta)
            return 0.0, 1.0
        if self.over == "spreaders":
            most = established(settings, network.vertices).spreaders.count
            if search.side(most) >= 0:
                search.side(1)
            return 1, most
        # Runs with very many supervisors are dear, so their number is raised only as needed.
        most = 0
        while search.side(most) <= 0 and most < network.vertices:
            most = min(max(4 * most, network.vertices // 200, 1), network.vertices)
        return 0, most

    def _require_crossing(self, search: Search, least: float, most: float) -> None:
        def outcome(value: float) -> str:
            alive, runs = search.survivors(value)
            return f"{alive} of {runs} runs last {counted(self.variant.steps, 'step')}"

        if self.over == "supervisors" and search.side(least) > 0:
            cause = f"the rumor dies without any ({outcome(least)}). Raise beta or the spreaders"
        elif search.side(most) >= 0:
            return
        elif self.over == "supervisors":
            cause = f"not even {most:,}, one for each vertex, stop the rumor ({outcome(most)})"
        else:
            cause = (
                f"even from {counted(int(most), 'spreader')} the rumor dies ({outcome(most)}), so "
                "it has no tipping point. Search over beta to see where it begins to last"
            )
        raise _no_crossing(self.over, cause)


def _no_crossing(over: str, cause: str) -> SettingError:
    return SettingError(f"A search over {over} cannot change whether the rumor lasts: {cause}.")
