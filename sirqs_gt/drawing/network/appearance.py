"""The keywords that `draw`, `draw_steps` and `animate` share."""

from typing import Annotated, Any, TypedDict

from sirqs_gt.common.keywords import Option, declared_in, spelling_out


def _keyword(meaning: str, default: Any = None) -> Option:
    return Option("the picture", default, None, meaning)


class Appearance(TypedDict, total=False):
    """What to draw of a network, and how."""

    color: Annotated[
        Any,
        _keyword(
            'colour by a state such as "I", by "confrontation", "distance", "occupancy" or '
            '"degree", by the name of a vertex property or of a column of `Result.vertices`, or '
            "by a map, an array, a block model, or a Series or dict by label. Numbers get a "
            "colour bar, and text and block numbers a legend"
        ),
    ]
    pos: Annotated[
        Any,
        _keyword(
            "the positions, with y upwards, as a map, its name, an array, or a DataFrame or dict "
            "by label. `layout` gives the default"
        ),
    ]
    seed: Annotated[
        int | None, _keyword("fixes the layout and inferred blocks. Without one, one is drawn")
    ]
    labels: Annotated[
        Any, _keyword("True to name all vertices that there is room for, or a list of some", False)
    ]
    k_core: Annotated[int | None, _keyword("draw only the k-core")]
    around: Annotated[Any, _keyword("draw only the neighbourhood of this vertex, or of a list")]
    hops: Annotated[
        int | None,
        _keyword("how far that neighbourhood reaches, in either direction; 1 by default"),
    ]
    limits: Annotated[
        tuple[float, float] | None, _keyword("the ends of the colour bar; by default, the extremes")
    ]
    color_label: Annotated[str | None, _keyword("the title of the colour bar, or of the legend")]
    weights: Annotated[
        Any,
        _keyword(
            "an edge property map or its name, to show by width. By default the weights of the "
            "run, or those loaded; False for none"
        ),
    ]
    layers: Annotated[Any, _keyword("the layers, given like `weights`, to show by colour")]
    blocks: Annotated[
        Any,
        _keyword(
            "lay the vertices on a ring, block by block, with bundled edges. It takes a "
            "`NestedBlockState`, a `BlockState`, any partition that `groups` takes, or True to "
            "infer one"
        ),
    ]
    merge_blocks: Annotated[
        bool, _keyword("draw a pie for each block, in place of its vertices", False)
    ]
    cmap: Annotated[Any, _keyword("a matplotlib colour map or its name, for `color`")]
    vertex_size: Annotated[
        Any,
        _keyword(
            "a diameter in points, or values as `color` takes them, to show by area. By default "
            "a vertex grows with its degree"
        ),
    ]
    edge_color: Annotated[
        Any, _keyword("a matplotlib colour, or an edge property map or its name, to show by colour")
    ]
    edge_width: Annotated[
        Any, _keyword("a width in points, or an edge property map or its name, to show by width")
    ]


APPEARANCE = declared_in(Appearance)
takes_appearance = spelling_out(APPEARANCE)


def with_defaults(function: str, given: Appearance) -> dict[str, Any]:
    """Return every keyword's value, and refuse others as Python would."""
    for name in given.keys() - APPEARANCE.keys():
        raise TypeError(f"{function}() got an unexpected keyword argument {name!r}")
    return {name: each.default for name, each in APPEARANCE.items()} | dict(given)
