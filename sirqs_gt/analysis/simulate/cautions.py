"""Sentences that keep a table of means over runs from being misread."""

from __future__ import annotations

import pandas as pd

from sirqs_gt.common.text import counted

ONE_RUN = "This is one random run, and another seed gives other numbers. --replicates gives means."
OWN_PEAKS = "peak_I is the mean of each run's own peak"


def mixed_fates(outcomes: pd.DataFrame) -> list[str]:
    """Say so if some runs died out and others took off."""
    final, peak, runs = outcomes["final_I"], outcomes["peak_I"], len(outcomes)
    died, measure = final == 0, final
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
    if missing := int(outcomes["containment_step"].isna().sum()):
        among = _among(missing, runs).replace("every", "any")
        notes.append(
            f"The rumor was not contained{among}: the spreader "
            f"density did not fall from its peak to below {line:g} in {counted(steps, 'step')}."
            + (" containment_step leaves those runs out." if missing < runs else "")
        )
    return notes + doubtful_containment(outcomes, line)


def doubtful_containment(outcomes: pd.DataFrame, line: float) -> list[str]:
    """Say in how many contained runs the rumor never reached the line, or came back."""
    contained, runs, notes = outcomes["containment_step"].notna(), len(outcomes), []
    if low := int((contained & (outcomes["peak_I"] < line)).sum()):
        notes.append(
            f"The spreader density started below the containment line of {line:g} and never "
            f"reached it{_among(low, runs)}, so containment_step is just the step of the peak."
        )
    if back := int((contained & (outcomes["final_I"] >= line)).sum()):
        notes.append(
            f"The rumor came back{_among(back, runs)}: it counts as contained, as it fell below "
            f"{line:g}, but it ended above that."
        )
    return notes


def _among(count: int, runs: int) -> str:
    return "" if runs == 1 else " in every run" if count == runs else f" in {count} of {runs} runs"
