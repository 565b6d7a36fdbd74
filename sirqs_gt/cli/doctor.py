"""`sirqs doctor`."""

from __future__ import annotations

from typing import Any

from sirqs_gt.cli.parser import Given, add_command
from sirqs_gt.common.text import printable
from sirqs_gt.doctor.examination import run_checks, versions


def register(commands: Any) -> None:
    """Add the command."""
    summary = "check that this installation gives right answers, and compile what runs need"
    add_command(commands, "doctor", summary, "", examine, "")


def examine(given: Given) -> int:
    """Print the versions and a line for each check. Return 1 if one fails."""
    print("\n".join(f"{name:12} {version}" for name, version in versions().items()), flush=True)
    print()
    failed = total = 0
    for check, failure in run_checks():
        print(f"{'FAILED' if failure else 'ok':7}{check.title}", flush=True)
        if failure:
            print(f"       {printable(failure)}\n       {check.cure}", flush=True)
        failed, total = failed + bool(failure), total + 1
    print(f"\n{failed} of {total} checks failed." if failed else f"\nAll {total} checks passed.")
    return int(failed > 0)
