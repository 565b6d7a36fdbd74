"""How long the command takes, against importing what it stands on."""

from __future__ import annotations

import subprocess
import sys
import tempfile
from collections.abc import Iterator

from benchmarks.timing import Row, costs, race


def measure() -> Iterator[Row]:
    """Yield the rows."""
    with tempfile.TemporaryDirectory() as folder:

        def python(*arguments: str) -> None:
            subprocess.run(
                [sys.executable, *arguments], check=True, capture_output=True, cwd=folder
            )

        run = ("-m", "sirqs_gt", "run", "polblogs")
        plain, full, imports = race(
            lambda: python(*run),
            lambda: python(*run, "--supervisors", "60", "--out", "out", "--force"),
            lambda: python("-c", "import graph_tool, numba, pandas, matplotlib.pyplot"),
            rounds=5,
        )
    yield "`sirqs run polblogs`, warm", costs(plain, imports)
    yield "The same with 60 supervisors, tables and plot", costs(full, imports)
