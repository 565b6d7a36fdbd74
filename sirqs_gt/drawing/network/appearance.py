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
            'colour by "S", "I", "R", "Q", "confrontation", "distance", "occupancy", the name of a '
            "vertex property, a map, an array, or a Series or dict by label. Numbers get a colour "
            "bar, and text a legend"
        ),
    ]
    pos: Annotated[
        Any,
        _keyword(
            "positions with y upwards, as a map, its name, an array, or a DataFrame or dict by "
            "label. By default, `layout`'s"
        ),
    ]
    seed: Annotated[int | None, _keyword("fixes the layout. Without one, one is drawn")]
    labels: Annotated[
        Any, _keyword("True to name all vertices that there is room for, or a list of some", False)
    ]
    k_core: Annotated[int | None, _keyword("draw only the k-core")]
    around: Annotated[Any, _keyword("draw only the neighbourhood of this vertex, or of a list")]
    hops: Annotated[int | None, _keyword("how far that reaches, in either direction; 1 by default")]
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
    layers: Annotated[Any, _keyword("likewise, the layers, to show by colour")]


APPEARANCE = declared_in(Appearance)
takes_appearance = spelling_out(APPEARANCE)


def with_defaults(function: str, given: Appearance) -> dict[str, Any]:
    """Return every keyword's value, and refuse others as Python would."""
    for name in given.keys() - APPEARANCE.keys():
        raise TypeError(f"{function}() got an unexpected keyword argument {name!r}")
    return {name: each.default for name, each in APPEARANCE.items()} | dict(given)
