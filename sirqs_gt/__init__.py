"""The SIRQS model on graph-tool: a rumor spreads, and supervisors hunt spreaders who evade them.

>>> import sirqs_gt as sq
>>> result = sq.simulate(sq.load_network("karate"), supervisors=3, engine="monte-carlo", seed=1)
>>> len(result.densities)
35
"""

from __future__ import annotations

import importlib as _importlib
import importlib.util as _util
import typing as _typing

from sirqs_gt.version import __version__ as __version__

if _typing.TYPE_CHECKING:
    from sirqs_gt.api import *  # noqa: F403
else:
    # The names load on first use, so that `sirqs --help` is instant, Ctrl-C is caught from the
    # start, and the kernels can be tested where there is no graph-tool.
    def __getattr__(name: str) -> _typing.Any:
        private = name.startswith("_") and name != "__all__"
        if not private and _util.find_spec(f"{__name__}.{name}") is None:
            _importlib.import_module("sirqs_gt.common.compat")  # Says how to get graph-tool.
            api = _importlib.import_module("sirqs_gt.api")
            globals().update({each: getattr(api, each) for each in (*api.__all__, "__all__")})
        if name not in globals():
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return globals()[name]

    def __dir__() -> list[str]:
        return list(__getattr__("__all__"))
