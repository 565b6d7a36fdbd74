"""Sentences that keep a table of means over runs from being misread."""

from __future__ import annotations

import pandas as pd

from sirqs_gt.common.text import counted
from sirqs_gt.model.setup.parameters import Model, living_states

ONE_RUN = "This is one random run, and another seed gives other numbers. --replicates gives means."
OWN_PEAKS = "peak_I is the mean of each run's own peak"


def died_out(outcomes: pd.DataFrame, model: Model) -> pd.Series:
    """Tell which runs ended with no spreader, and with nobody on the way to becoming one."""
    states = list(model.states)
    return ~outcomes[[f"final_{states[code]}" for code in living_states(model)]].any(axis=1)


def mixed_fates(outcomes: pd.DataFrame, model: Model) -> list[str]:
    """Say so if some runs died out and others took off."""
    final, peak, runs = outcomes["final_I"], outcomes["peak_I"], len(outcomes)
    died, measure = died_out(outcomes, model), final
    if died.all():
        died, measure = peak < peak.max() / 4, peak
    if not died.any():
        return []
    how = " early" if measure is peak else ""
    return [two_kinds(how, int(died.sum()), runs, str(measure.name), measure[~died].mean())]


def two_kinds(how: str, died: int, runs: int, measure: str, of_others: float) -> str:
    """Say in how many runs the rumor died out, and what the others have."""
    return (
        f"The means mix two kinds of run: the rumor died out{how} in {died} of {runs}, and "
        f"the other {runs - died} have a {measure} of {of_others:.3g}."
    )


def containment_notes(outcomes: pd.DataFrame, line: float, steps: int) -> list[str]:
    """Say in how many runs the containment step is missing, or means nothing."""
    runs, notes = len(outcomes), []
    missing = outcomes["containment_step"].isna()
    # Those that never reached the line did not fail to fall below it, and have their own sentence.
    if above := int((missing & (outcomes["peak_I"] >= line)).sum()):
        among = _among(above, runs).replace("every", "any")
        notes.append(
            f"The rumor was not contained{among}: the spreader "
            f"density did not fall from its peak to below {line:g} in {counted(steps, 'step')}."
            + ("" if missing.all() else " containment_step leaves those runs out.")
        )
    return notes + doubtful_containment(outcomes, line)


def doubtful_containment(outcomes: pd.DataFrame, line: float) -> list[str]:
    """Say in how many runs the rumor never reached the line, or was contained and came back."""
    contained, runs, notes = outcomes["containment_step"].notna(), len(outcomes), []
    below = outcomes["peak_I"] < line
    if low := int(below.sum()):
        rising = int((below & ~contained).sum())
        meaning = ", so containment_step is just the step of the peak."
        if rising == low:
            meaning = ". It was still rising at the end, so that does not count as contained."
        elif rising:
            meaning = (
                f". In {rising} of those it was still rising at the end, which does not count as "
                f"contained. In the other {low - rising}, containment_step is just the step of the "
                "peak."
            )
        notes.append(
            f"The spreader density started below the containment line of {line:g} and never "
            f"reached it{_among(low, runs)}{meaning}"
        )
    if back := int((contained & (outcomes["final_I"] >= line)).sum()):
        notes.append(
            f"The rumor came back{_among(back, runs)}: it counts as contained, as it fell below "
            f"{line:g}, but it ended above that."
        )
    return notes


def _among(count: int, runs: int) -> str:
    return "" if runs == 1 else " in every run" if count == runs else f" in {count} of {runs} runs"
