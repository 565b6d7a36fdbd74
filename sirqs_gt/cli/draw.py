"""`sirqs draw` and `sirqs animate`."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import sirqs_gt as sq
from sirqs_gt.cli import model_options as shared
from sirqs_gt.cli.network_options import add_network_options, load
from sirqs_gt.cli.parser import Given, add_command, take
from sirqs_gt.cli.terminal import output_file, report_files, tell
from sirqs_gt.cli.values import list_of, number_or_text
from sirqs_gt.errors import SettingError

_LOOK = ("color", "labels", "k_core", "around", "hops")


def register(commands: Any) -> None:
    """Add the commands."""
    example = "karate --engine monte-carlo --supervisors 3 --steps 5 --out karate.pdf"
    add = _add(
        commands, "draw", "draw the network in a state", example, _draw, "PDF, SVG, EPS, PNG"
    )
    steps = list_of(number_or_text)
    add("--panels", type=steps, metavar="N,N,...", help="draw these steps side by side")
    add("--layer-panels", action="store_true", help="give each layer a panel, not a colour")
    add("--width", type=number_or_text, metavar="W", help="column, wide, page or inches")
    add("--export", type=Path, metavar="FILE", help="also write the state, as .gt or .graphml")
    example = "karate --engine monte-carlo --supervisors 3 --steps 5 --out karate.gif"
    add = _add(commands, "animate", "film a run beside its curves", example, _animate, "GIF or MP4")
    add("--fps", type=float, metavar="F", help="steps a second")


def _add(commands: Any, name: str, summary: str, example: str, command: Any, kinds: str) -> Any:
    parser = add_command(commands, name, summary, example, command)
    add = parser.add_argument_group("the picture").add_argument
    add(
        "--color",
        metavar="WHAT",
        help="confrontation, S, I, R, Q or a vertex attribute (the state)",
    )
    add("--labels", action="store_true", help="write the vertices' labels")
    add("--k-core", type=int, metavar="K", help="draw only the K-core")
    add("--around", metavar="LABEL", help="draw only the neighbourhood of this vertex")
    add("--hops", type=int, metavar="N", help="how far that reaches")
    add_network_options(parser)
    shared.add_model_options(parser)
    shared.add_run_options(parser, engine="mmca", replicates=None)
    shared.add_output_options(parser, kinds, file=True)
    return add


def _start(given: Given, steps: Any) -> tuple[sq.SIRQSState, Given]:
    """Return the state at step 0, and how it should look."""
    from sirqs_gt.drawing.network.frames import check_last_step

    if isinstance(steps, int):
        check_last_step(steps)
    look, graph = take(given, *_LOOK), load(given)
    state = sq.SIRQSState(graph, **shared.model_arguments(given, graph))
    batch = state._batch
    batch.settings.check_effect(
        batch.network, steps if isinstance(steps, int) else state.default_steps
    )
    shared.note_understatement(state.engine, given.get("supervisors", given.get("supervisors_at")))
    if "seed" not in given:
        tell(f"--seed {state.seed} gives this picture again.")
    return state, {**look, "seed": state.seed}


def _draw(given: Given) -> None:
    from sirqs_gt.drawing import check_export_format, check_format

    force, panels, steps = (
        given.pop("force", False),
        given.pop("panels", None),
        take(given, "steps"),
    )
    page = take(given, "width", "layer_panels")
    if panels is not None and (steps or "export" in given or "layer_panels" in page):
        raise SettingError(
            "--panels shows several steps, so it goes with no --steps, --export or --layer-panels."
        )
    files = {
        name: output_file(path, force=force) for name, path in take(given, "out", "export").items()
    }
    check_format(files["out"])
    if "export" in files:
        check_export_format(files["export"])
    state, look = _start(given, panels[-1] if panels else steps.get("steps"))
    if panels is None:
        state.iterate_sync(steps.get("steps", state.default_steps))
        drawing = sq.draw(state, **page, **look)
    else:
        drawing = sq.draw_steps(state, steps=panels, **page, **look)
    if "export" in files:
        sq.export_graph(state, files["export"], pos=drawing.pos)
    sq.save_figure(drawing, files["out"])
    report_files(files.values())


def _animate(given: Given) -> None:
    from sirqs_gt.drawing import check_film_format

    path = output_file(given.pop("out"), force=given.pop("force", False))
    check_film_format(path)
    pace = take(given, "steps", "fps")
    state, look = _start(given, pace.get("steps"))
    sq.animate(state, path, **pace, **look)
    report_files([path])
