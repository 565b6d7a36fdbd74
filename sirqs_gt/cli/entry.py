"""From the arguments to an exit status, with one message and no traceback for bad input."""

from __future__ import annotations

import io
import os
import sys
import warnings
from collections.abc import Sequence

from sirqs_gt.cli import (
    allocate,
    contrast,
    doctor,
    draw,
    fit,
    forecast,
    influence,
    info,
    phases,
    reproduce,
    run,
    sweep,
    threshold,
)
from sirqs_gt.cli.parser import Parser
from sirqs_gt.cli.terminal import tell
from sirqs_gt.common.jit import before_compiling
from sirqs_gt.errors import SIRQSError, SIRQSWarning
from sirqs_gt.version import __version__

BAD_INPUT, INTERRUPTED, CLOSED_PIPE = 2, 130, 141
COMPILING = "Compiling, as a first run must. 'sirqs doctor' does it for all the usual commands."


def build_parser() -> Parser:
    """Return the parser of all commands."""
    parser = Parser(
        prog="sirqs",
        description="Simulate a rumor on a network, and the supervisors who hunt its spreaders.",
        epilog="example:\n  sirqs run polblogs --engine monte-carlo --supervisors 60",
    )
    parser.add_argument("--version", action="version", version=f"sirqs {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    analyses = (run, threshold, phases, allocate, influence, sweep, contrast, fit, forecast)
    for module in (info, *analyses, draw, reproduce, doctor):
        module.register(commands)
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit status."""
    try:
        given = vars(build_parser().parse_args(arguments))
        with warnings.catch_warnings(), before_compiling(lambda: tell(COMPILING)):
            _print_notices_plainly()
            command = given.pop("command")
            if command is not doctor.examine:  # The doctor reports what is missing itself.
                _need_graph_tool()
            # A terminal may lack Λ, or a label's letters.
            if isinstance(sys.stdout, io.TextIOWrapper):
                sys.stdout.reconfigure(errors="backslashreplace")
            status = command(given)
        sys.stdout.flush()
    except SIRQSError as error:
        tell(f"sirqs: {error}")
        return BAD_INPUT
    except MemoryError:
        tell("sirqs: The machine ran out of memory.")
        return BAD_INPUT
    except KeyboardInterrupt:
        tell("sirqs: Interrupted.")
        return INTERRUPTED
    except BrokenPipeError:  # As after `| head`. Python would complain again on its way out.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return CLOSED_PIPE
    return int(status or 0)


def _need_graph_tool() -> None:
    try:
        import sirqs_gt.common.compat  # noqa: F401
    except ModuleNotFoundError as error:
        raise SIRQSError(str(error)) from error


def _print_notices_plainly() -> None:
    show_as_usual, said = warnings.showwarning, set()

    def show(
        message: Warning | str, category: type[Warning], *place: object, **more: object
    ) -> None:
        if not issubclass(category, SIRQSWarning):
            show_as_usual(message, category, *place, **more)  # type: ignore[arg-type]
        elif str(message) not in said:
            said.add(str(message))
            tell(f"Note: {message}")

    warnings.simplefilter("always", SIRQSWarning)
    warnings.showwarning = show
