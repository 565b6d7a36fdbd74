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
from sirqs_gt.common.files import write_text
from sirqs_gt.errors import SettingError

_LOOK = (
    *("color", "cmap", "limits", "vertex_size", "edge_color", "edge_width", "labels"),
    *("blocks", "merge_blocks", "k_core", "around", "hops"),
)

_WIDTH_HELP = "the width of the picture: column, wide, page, or a number of inches"


def register(commands: Any) -> None:
    """Add the commands."""
    example = "karate --engine monte-carlo --supervisors 3 --steps 5 --out karate.pdf"
    add = _add(
        commands,
        "draw",
        "draw the network in a state",
        example,
        _draw,
        ".pdf, .svg, .eps or .png",
    )
    steps = list_of(number_or_text)
    add("--panels", type=steps, metavar="N,N,...", help="draw these steps side by side")
    add("--layer-panels", action="store_true", help="give each layer a panel, not a colour")
    add("--width", type=number_or_text, metavar="W", help=_WIDTH_HELP)
    add("--export", type=Path, metavar="FILE", help="also write the state, as .gt or .graphml")
    example = "karate --engine monte-carlo --supervisors 3 --steps 5 --out karate.gif"
    add = _add(
        commands,
        "animate",
        "film a run beside its curves",
        example,
        _animate,
        ".gif or .mp4",
    )
    add("--fps", type=float, metavar="F", help="how many steps to show in a second (default: 4)")


def _add(commands: Any, name: str, summary: str, example: str, command: Any, kinds: str) -> Any:
    parser = add_command(commands, name, summary, example, command)
    add = parser.add_argument_group("the picture").add_argument
    text = (
        "colour the vertices by the chance of a state such as I, by confrontation, by degree or by "
        "a vertex attribute (default: by their state)"
    )
    add("--color", metavar="WHAT", help=text)
    add("--cmap", metavar="NAME", help="a matplotlib colour map for --color, such as viridis")
    text = "the values at the two ends of the colour bar (default: the extremes)"
    add("--limits", type=list_of(number_or_text), metavar="LOW,HIGH", help=text)
    text = "a diameter in points, or what --color takes, to show by area (default: the degree)"
    add("--vertex-size", type=number_or_text, metavar="WHAT", help=text)
    add("--edge-color", metavar="WHAT", help="the edges' colour, or an edge attribute to colour by")
    text = "the edges' width in points, or an edge attribute to show by width"
    add("--edge-width", type=number_or_text, metavar="WHAT", help=text)
    text = "draw a ring of the blocks that this vertex attribute gives; without one, infer them"
    add("--blocks", nargs="?", const=True, metavar="ATTRIBUTE", help=text)
    add("--merge-blocks", action="store_true", help="draw each block as one pie")
    text = "write the inferred blocks to a CSV file, for --vertex-table"
    add("--export-blocks", type=Path, metavar="FILE", help=text)
    add("--labels", action="store_true", help="write the vertices' labels")
    add("--k-core", type=int, metavar="K", help="draw only the K-core")
    add("--around", metavar="LABEL", help="draw only the neighbourhood of this vertex")
    add("--hops", type=int, metavar="N", help="how far that neighbourhood reaches (default: 1)")
    add_network_options(parser)
    shared.add_model_options(parser)
    shared.add_run_options(parser, engine="mmca", replicates=None)
    shared.add_output_options(parser, kinds, None)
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


def _files(given: Given) -> dict[str, Path]:
    """Return the files to write, by option, once it is clear that they can be written."""
    force = given.pop("force", False)
    if "export_blocks" in given and given.get("blocks") is not True:
        raise SettingError(
            "--export-blocks writes inferred blocks. Give --blocks with no attribute."
        )
    if "export_blocks" in given and given["export_blocks"].suffix.lower() != ".csv":
        raise SettingError(f"Cannot write {given['export_blocks']}: its name must end in .csv.")
    paths = take(given, "out", "export", "export_blocks")
    return {name: output_file(path, force=force) for name, path in paths.items()}


def _export_blocks(state: sq.SIRQSState, blocks: Any, files: dict[str, Path]) -> None:
    import pandas as pd

    if "export_blocks" in files:
        numbers = pd.Series(state._vertices.values("blocks", blocks)).astype("Int64")
        table = pd.DataFrame({"name": state._vertices.labels, "block": numbers})
        write_text(files["export_blocks"], table.to_csv(index=False))


def _draw(given: Given) -> None:
    from sirqs_gt.drawing import check_export_format, check_format

    panels, steps = given.pop("panels", None), take(given, "steps")
    page = take(given, "width", "layer_panels")
    if panels is not None and (steps or "export" in given or "layer_panels" in page):
        raise SettingError(
            "--panels shows several steps, so it cannot be combined with --steps, --export "
            "or --layer-panels."
        )
    files = _files(given)
    check_format(files["out"])
    if "export" in files:
        check_export_format(files["export"])
    state, look = _start(given, panels[-1] if panels else steps.get("steps"))
    if panels is None:
        state.iterate_sync(steps.get("steps", state.default_steps))
        drawing = sq.draw(state, **page, **look)
    else:
        drawing = sq.draw_steps(state, steps=panels, **page, **look)
    _export_blocks(state, drawing.blocks, files)
    if "export" in files:
        sq.export_graph(state, files["export"], pos=drawing.pos)
    sq.save_figure(drawing, files["out"])
    report_files(files.values())


def _animate(given: Given) -> None:
    from sirqs_gt.drawing import check_film_format

    files = _files(given)
    check_film_format(files["out"])
    pace = take(given, "steps", "fps")
    state, look = _start(given, pace.get("steps"))
    film = sq.animate(state, files["out"], **pace, **look)
    _export_blocks(state, film.blocks, files)
    report_files(files.values())
