"""How much memory this process may still take, and the refusal of work that needs more."""

from __future__ import annotations

import resource
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import psutil

from sirqs_gt.common.text import counted
from sirqs_gt.errors import ResourceError

# What a run takes at the peak, while a graph is turned into arrays.
PLAIN_EDGE_BYTES = 32
RICH_EDGE_BYTES = 120  # With weights, direction, layers or times.
# For one replicate under way, and for each row of the results.
VERTEX_BYTES = 165
SUPERVISOR_BYTES = 64
RESULT_ROW_BYTES = 200
# What only makes distances faster may take this share of the free memory.
MEMORY_SHARE = 0.25

_GROUPS, _MEMBERSHIP = Path("/sys/fs/cgroup"), Path("/proc/self/cgroup")
# For each version of cgroups: its folder, the files of the limit and the use, and the prefix of
# the counts in memory.stat that include subgroups.
_V2 = ("", "memory.max", "memory.current", "")
_V1 = ("memory", "memory.limit_in_bytes", "memory.usage_in_bytes", "total_")


def available_bytes() -> int:
    """Return the memory left to this process by the machine, its control groups and its ulimit."""
    used = psutil.Process().memory_info()
    left = [int(psutil.virtual_memory().available), *_left_in_groups(used.rss)]
    address_limit = resource.getrlimit(resource.RLIMIT_AS)[0]
    if address_limit != resource.RLIM_INFINITY:
        left.append(address_limit - used.vms)
    return max(0, min(left))


def control_groups(controller: str) -> Iterator[Path]:
    """Yield the folders of the containers and cluster jobs whose limits hold for this process.

    The controller is "memory" or "cpu" under version 1 of cgroups, and "" under version 2.
    """
    own = Path("/")
    with suppress(OSError):
        for line in _MEMBERSHIP.read_text().splitlines():
            _, controllers, group = line.split(":", 2)
            if controller in controllers.split(","):
                own = Path(group)
    # SLURM limits the job, above our own group. A container sees its group as the root.
    for level in (own, *own.parents):
        yield _GROUPS / controller / level.relative_to("/")


def _left_in_groups(own_use: int) -> Iterator[int]:
    """Yield what is left under each control group's limit."""
    for controller, limit_file, use_file, prefix in (_V2, _V1):
        for folder in control_groups(controller):
            with suppress(OSError, ValueError):  # Absent, or "max".
                limit = int((folder / limit_file).read_text())
                yield limit - max(own_use, _group_use(folder, use_file, prefix))


def _group_use(folder: Path, use_file: str, prefix: str) -> int:
    """Return what a group's processes hold, without the cached files that would make way."""
    try:
        counts = dict(line.split() for line in (folder / "memory.stat").read_text().splitlines())
        cached = sum(int(counts[f"{prefix}{age}_file"]) for age in ("active", "inactive"))
        return int((folder / use_file).read_text()) - cached
    except (OSError, ValueError, KeyError):
        return 0


def require_memory(needed: float, purpose: str) -> None:
    """Refuse work that cannot fit, before it starts."""
    if needed > 2**24 and needed > (left := available_bytes()):
        amount = f"about {needed / 1e9:,.2f} GB" if needed < 1e18 else "over a billion GB"
        raise ResourceError(
            f"{purpose} needs {amount} of memory, and {left / 1e9:,.2f} GB is free. Ask for less, "
            "or use a larger machine."
        )


def require_room_for_supervisors(count: int) -> None:
    """Refuse a number of supervisors that cannot fit."""
    require_memory(SUPERVISOR_BYTES * count, f"A run with {counted(count, 'supervisor')}")


def require_room_for_runs(replicates: int, steps: int) -> None:
    """Refuse runs whose curves cannot fit. Call it before anything is sized by either number."""
    require_memory(
        RESULT_ROW_BYTES * replicates * (steps + 1),
        f"Running {counted(replicates, 'replicate')} of {counted(steps, 'step')}",
    )
