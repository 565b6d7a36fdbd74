"""Sentences that keep a table of means over runs from being misread."""

from __future__ import annotations

import pandas as pd

from sirqs_gt.text import counted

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
    early = " early" if measure is peak else ""
    return [
        f"The rumor died out{early} in {died.sum()} of {runs} runs, and the others have a "
        f"{measure.name} of {measure[~died].mean():.3g}. The means mix both kinds."
    ]


def containment_notes(outcomes: pd.DataFrame, line: float, steps: int) -> list[str]:
    """Say in how many runs the containment step is missing, or means nothing."""
    contained, runs, notes = outcomes["containment_step"].notna(), len(outcomes), []

    def among(count: int) -> str:
        return (
            "" if runs == 1 else " in every run" if count == runs else f" in {count} of {runs} runs"
        )

    if missing := runs - int(contained.sum()):
        notes.append(
            f"The rumor was not contained{among(missing).replace('every', 'any')}: the spreader "
            f"density did not fall from its peak to below {line:g} in {counted(steps, 'step')}."
            + (" containment_step leaves those runs out." if missing < runs else "")
        )
    if low := int((contained & (outcomes["peak_I"] < line)).sum()):
        notes.append(
            f"The spreader density started below the containment line of {line:g} and never "
            f"reached it{among(low)}, so containment_step is just the step of the peak."
        )
    return notes
