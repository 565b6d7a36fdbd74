"""Random networks from a short text such as "ba:n=1000,m=6,seed=1", in time linear in the edges."""

from __future__ import annotations

import math
import os
import re
import secrets
from typing import Any

import numpy as np

from sirqs_gt.networks import limits
from sirqs_gt.networks.messages import ReadError, quoted
from sirqs_gt.networks.raw import RawNetwork

_EXAMPLES = {"ba": "ba:n=1000,m=6", "ws": "ws:n=1000,k=6,p=0.1", "er": "er:n=1000,p=0.01"}
_PARAMETERS = {"ba": ("n", "m"), "ws": ("n", "k", "p"), "er": ("n", "p")}


def is_generator(text: str) -> bool:
    """Tell whether the text asks for a generator, well formed or not."""
    return text.partition(":")[0].strip().lower() in _PARAMETERS


def with_seed(source: Any, seed: object) -> Any:
    """Return a source as it is, or a generator that has no seed with this one."""
    is_open = isinstance(source, str) and is_generator(source) and "seed" not in source
    if is_open and "=" in source and not os.path.isfile(source) and type(seed) is int and seed >= 0:
        return f"{source},seed={seed}"
    return source


def generate(text: str) -> tuple[RawNetwork, str]:
    """Return the network, and the text that makes it again: the same, with its seed."""
    kind, _, rest = text.partition(":")
    kind = kind.strip().lower()
    settings = _parse(kind, rest)
    seed = settings.pop("seed", secrets.randbits(32))
    if not 1 <= settings["n"] <= limits.VERTICES:
        raise ReadError(f"n must be from 1 to {limits.VERTICES:,}.")
    make: Any = {"ba": _barabasi_albert, "ws": _watts_strogatz, "er": _erdos_renyi}[kind]
    edges = make(np.random.default_rng(seed), **settings)
    spelled = ",".join(f"{name}={settings[name]}" for name in _PARAMETERS[kind])
    raw = RawNetwork(np.arange(settings["n"]), edges, directed=False, simple=True)
    raw.facts["format"] = "generator"
    return raw, f"{kind}:{spelled},seed={seed}"


def _parse(kind: str, text: str) -> dict[str, Any]:
    way_out = f"Write it as {_EXAMPLES[kind]},seed=1; the seed may be left out."
    settings: dict[str, Any] = {}
    for item in filter(str.strip, text.split(",")):
        name, _, value = (part.strip() for part in item.partition("="))
        if name not in (*_PARAMETERS[kind], "seed"):
            raise ReadError(f"{kind} has no parameter {quoted(name)}. {way_out}")
        if name in settings:
            raise ReadError(f"{name} is given twice. {way_out}")
        settings[name] = _value(name, value)
    missing = [name for name in _PARAMETERS[kind] if name not in settings]
    if missing:
        raise ReadError(f"it lacks {' and '.join(missing)}. {way_out}")
    return settings


def _value(name: str, text: str) -> int | float:
    if name != "p" and re.fullmatch(r"[0-9]{1,40}", text):
        return int(text)
    try:
        number = float(text)
    except ValueError:
        number = math.nan
    if name == "p" and 0 <= number <= 1:
        return number
    if name != "p" and 0 <= number <= 2**53 and number.is_integer():
        return int(number)
    kind = "a probability from 0 to 1" if name == "p" else "a whole number, 0 or more"
    raise ReadError(f"{name} must be {kind}, not {quoted(text)}.")


def _barabasi_albert(rng: np.random.Generator, n: int, m: int) -> np.ndarray:
    if not 1 <= m < n:
        raise ReadError(f"m must be at least 1 and below n, but m is {m} and n is {n}.")
    limits.check_graph_memory(n, m * (n - m))
    from sirqs_gt.networks.generator_kernels import attach_preferentially

    return attach_preferentially(rng, n, m)


def _watts_strogatz(rng: np.random.Generator, n: int, k: int, p: float) -> np.ndarray:
    if k % 2 or not 2 <= k < n:
        raise ReadError(f"k must be even, at least 2 and below n, but k is {k} and n is {n}.")
    limits.check_graph_memory(n, n * k // 2)
    from sirqs_gt.networks.generator_kernels import rewire_ring

    return rewire_ring(rng, n, k // 2, p)


def _erdos_renyi(rng: np.random.Generator, n: int, p: float) -> np.ndarray:
    """Walk along the numbered pairs in geometric jumps, so that absent edges cost nothing."""
    pairs = n * (n - 1) // 2
    limits.check_graph_memory(n, pairs * p)
    batches = [np.empty((0, 2), dtype=np.int32)]
    last = -1
    while p > 0 and last < pairs:
        # Few enough jumps that their sum fits in 64 bits, however small p is.
        jumps = rng.geometric(p, size=min(int(pairs * p / 8) + 1, 2**20))
        jumps[(jumps <= 0) | (jumps > pairs)] = pairs + 1
        chosen = last + np.cumsum(jumps)
        last = int(chosen[-1])
        batches.append(_pairs_numbered(chosen[chosen < pairs]))
    return np.concatenate(batches)


def _pairs_numbered(numbers: np.ndarray) -> np.ndarray:
    """Return the pairs u < v whose numbers are v (v - 1) / 2 + u."""
    v = ((1 + np.sqrt(1 + 8.0 * numbers)) // 2).astype(np.int64)
    v -= v * (v - 1) // 2 > numbers  # the square root may be off by a rounding
    v += v * (v + 1) // 2 <= numbers
    return np.column_stack([numbers - v * (v - 1) // 2, v]).astype(np.int32)
