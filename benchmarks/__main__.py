"""Run the benchmarks named on the command line, or all, and write their tables into the manual."""

from __future__ import annotations

import importlib
import sys
import time
from pathlib import Path

from benchmarks.page import COLUMNS, machine, table, with_table
from sirqs_gt.common.compat import openmp_threads

PAGE = Path(__file__).parent.parent / "docs" / "performance.md"
# Each module, whose `measure` yields (work, measured), and the heading that its table is under.
# A part without a heading is only printed. A module with `COLUMNS` yields rows of those.
PARTS = {
    "supervisors": "Many supervisors",
    "sampling": "Sampled distances",
    "steps": "Against other tools",
    "models": "Other models",
    "release": None,
    "allocating": "The fewest supervisors",
    "threads": "Threads",
    "scale": "Time and memory",
    "command": "The command",
    "planning": "Sweeps and thresholds",
    "steady_state": "The steady state",
    "onsets": "Onsets on growing networks",
    "loading": "Loading",
    "patrols": "Patrols",
    "studies": "Studies",
    "drawing": "Drawing",
    "contrasts": "Coverage of contrasts",
    "fitting": "Fitting",
    "fading": "Fading and many cascades",
    "measures": "Measures of each vertex",
    "influence": "Influence",
}


def main(names: list[str]) -> None:
    """Run some parts. Each table is written as soon as it is whole."""
    if unknown := set(names) - set(PARTS):
        sys.exit(f"There is no benchmark {', '.join(unknown)}. Choose from {', '.join(PARTS)}.")
    for name in names or PARTS:
        print(f"\n{PARTS[name] or name}", flush=True)
        rows, start = [], time.perf_counter()
        part = importlib.import_module(f"benchmarks.{name}")
        with openmp_threads(1):
            for row in part.measure():
                print(f"  {row[0]}: {'; '.join(row[1:])}", flush=True)
                rows.append(row)
        if (heading := PARTS[name]) is None:
            continue
        caption = f"`make bench ONLY={name}`, on {machine()}."
        written = table(rows, caption, getattr(part, "COLUMNS", COLUMNS))
        PAGE.write_text(with_table(PAGE.read_text("utf-8"), heading, written), "utf-8")
        print(f"  Written to {PAGE.name}, after {time.perf_counter() - start:.0f} s.", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
