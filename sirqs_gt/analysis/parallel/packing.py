"""Packing experiments and cells for another process."""

from __future__ import annotations

import io
from typing import Any

import cloudpickle
from graph_tool import GraphView, PropertyMap

from sirqs_gt.errors import SettingError


def pack(work: object) -> bytes:
    """Return bytes for `pickle.loads`. Lambdas, closures and a script's functions travel whole."""
    packed = io.BytesIO()
    try:
        _Pickler(packed).dump(work)
    except MemoryError:
        raise
    except Exception as error:  # A user's object may raise anything as it is pickled.
        raise SettingError(
            f"A function of your own cannot be sent to another process ({error}). Let it refer "
            "only to what can be pickled, which an open file or a lock cannot."
        ) from error
    return packed.getvalue()


class _Pickler(cloudpickle.CloudPickler):
    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, PropertyMap):
            state = value.__getstate__()
            if state["vals"] is not None:
                # graph-tool packs only a view's own values, and unpacks them as the whole graph's.
                whole = GraphView(state["g"], skip_vfilt=True, skip_efilt=True)
                state["vals"] = whole.own_property(value).__getstate__()["vals"]
            return _map_that_keeps_its_graph, (type(value), state)
        return super().reducer_override(value)


def _map_that_keeps_its_graph(kind: Any, state: dict[str, Any]) -> PropertyMap:
    """A map refers to its graph only weakly, so one that travelled alone would be unusable."""
    restored = kind.__new__(kind)
    restored.__setstate__(state)
    restored._kept_graph = state["g"]
    return restored
