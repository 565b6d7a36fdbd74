"""Groups of people, whose densities are followed apart."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from sirqs_gt.common.arrays import Array
from sirqs_gt.errors import SettingError, suggest
from sirqs_gt.model.setup.vertices import Vertices, attribute_named

NO_VALUE = "(no value)"


@dataclass(frozen=True, eq=False)
class Groups:
    """The groups' names, and for each vertex the number of its group."""

    names: list[str]
    of_vertex: Array

    @property
    def sizes(self) -> Array:
        """How many vertices each group has."""
        return np.bincount(self.of_vertex, minlength=len(self.names))

    def described(self) -> dict[str, list[Any]]:
        """Return the groups as a record holds them."""
        return {"names": self.names, "per_vertex": self.of_vertex.tolist()}

    @classmethod
    def recorded(cls, described: dict[str, list[Any]]) -> Groups:
        """Undo `described`."""
        return cls(described["names"], np.array(described["per_vertex"], np.uint32))


def is_block_model(given: Any) -> bool:
    """Tell one of graph-tool's states of inference, without importing those."""
    return hasattr(given, "g") and (hasattr(given, "get_levels") or hasattr(given, "b"))


def read_groups(vertices: Vertices, given: Any, setting: str = "groups") -> Groups | None:
    """Understand a vertex property or its name, a value for each vertex, or a block model."""
    if given is None or isinstance(given, Groups):
        return given
    if isinstance(given, str):
        known = list(vertices.graph.vp.keys())
        if attribute_named(vertices.graph, given) is None:
            raise SettingError(
                f"{setting}: the network has no vertex property {given!r}.{suggest(given, known)} "
                "--vertex-table (vertex_table=...) adds a table's columns."
            )
        given = attribute_named(vertices.graph, given)
    if is_block_model(given):
        model = given.get_levels()[0] if hasattr(given, "get_levels") else given
        if model.g.base is not vertices.graph.base:  # A model of overlapping blocks is refused too.
            raise SettingError(
                f"{setting} is a block model of another graph, or one whose blocks overlap. Fit it "
                "to this network, or give an array with the block of each vertex."
            )
        values = vertices.values(setting, model.b)
        if model.g.num_vertices() < model.g.num_vertices(ignore_filter=True):  # Fitted to a view.
            values = np.where(np.isin(vertices.indices, model.g.get_vertices()), values, np.nan)
    else:
        values = vertices.values(setting, given)
    if values.ndim != 1:
        raise SettingError(f"{setting} must have one value for each vertex.")
    if values.dtype.kind == "f" and (np.abs(values[np.isfinite(values)]) >= 2**53).any():
        raise SettingError(
            f"{setting} holds ids too large for a float to be exact, so some may have merged. A "
            "gap turns integers into floats: give the ids as text."
        )
    column = pd.Series(values, dtype=object if values.dtype == object else None)
    # Sorted before they turn into text, so that 2 comes before 10.
    codes, found = pd.factorize(column.mask(column.eq("")).to_numpy(), sort=values.dtype != object)
    names = [_name(value) for value in found]
    in_order = list(dict.fromkeys(sorted(names) if values.dtype == object else names))
    if (codes < 0).any() and NO_VALUE not in in_order:
        in_order.append(NO_VALUE)
    number = {name: at for at, name in enumerate(in_order)}
    renumbered = np.array([number.get(name, 0) for name in (*names, NO_VALUE)], np.uint32)
    return Groups(in_order, renumbered[codes])


def _name(value: Any) -> str:
    return str(int(value) if isinstance(value, float) and value.is_integer() else value)
