"""Putting a table of measurements into a page of the manual, whose prose stays as it is."""

from __future__ import annotations

import platform
import re
import subprocess
import sys
from collections.abc import Iterable
from pathlib import Path

import graph_tool
import numba

from benchmarks.timing import Row
from sirqs_gt.common.text import counted
from sirqs_gt.model.runtime.threads import thread_count

COLUMNS = ("Work", "Measured")


def machine() -> str:
    """Name the processor and the versions that decide the speed."""
    if sys.platform == "darwin":
        name = subprocess.check_output(["sysctl", "-n", "machdep.cpu.brand_string"], text=True)
    else:
        found = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
        name = found[1] if found else platform.machine()
    return (
        f"{counted(thread_count(None), 'core')} of {name.strip()}, with graph-tool "
        f"{graph_tool.__version__.split()[0]}, numba {numba.__version__} and Python "
        f"{platform.python_version()}"
    )


def table(rows: Iterable[Row], caption: str, columns: Row = COLUMNS) -> str:
    """Return a table in Markdown."""
    head, *lines = (f"| {' | '.join(row)} |\n" for row in (columns, *rows))
    return f"{head}{'|---' * len(columns)}|\n{''.join(lines)}\n<sub>{caption}</sub>\n"


def with_table(page: str, heading: str, new: str) -> str:
    """Replace the table under a heading. A missing table or heading is added."""
    section = re.search(rf"^## {re.escape(heading)}\n(.*?)(?=^\n?## |\Z)", page, re.M | re.S)
    if section is None:
        return f"{page}\n## {heading}\n\n{new}"
    head = re.escape(new.partition("\n")[0])
    with_that_head = re.compile(rf"^{head}\n(\|.*\n)*(\n<sub>.*</sub>\n)?", re.M)
    if old := with_that_head.search(page, *section.span(1)):
        return page[: old.start()] + new + page[old.end() :]
    return f"{page[: section.end()]}\n{new}{page[section.end() :]}"
