"""numba's cache on disk, made so that damage or a full disk costs only the time to compile."""

from __future__ import annotations

import hashlib
import pickle
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import Any

from numba.core.caching import FunctionCache
from numba.core.serialize import dumps

from sirqs_gt.errors import notify


class KernelCache(FunctionCache):
    """The cache of one function. numba reads and writes it at the function's first call."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._cache_file: Any = _CheckedFiles(self._cache_file)

    def load_overload(self, signature: Any, context: Any) -> Any:
        """Return the compiled code, or None if it has to be compiled."""
        try:
            return super().load_overload(signature, context)
        except Exception:  # Unpickling a damaged file can raise anything.
            with suppress(OSError):
                self.flush()  # A damaged index would stop the new code from being saved.
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        """Keep the compiled code, if that can be done."""
        try:
            super().save_overload(signature, compiled)
        except Exception as error:
            _notify_once(getattr(error, "strerror", None) or "its files are damaged")


@cache
def _notify_once(cause: str) -> None:
    notify(
        f"Compiled code cannot be kept in numba's cache ({cause}), so the next run will compile "
        "again. Set NUMBA_CACHE_DIR to a folder that can be written."
    )


class _CheckedFiles:
    """Stores code with its key and a checksum.

    Damaged machine code would crash the process. And numba writes the index first, so after a
    failed write the index can name a file that holds the code for other types.
    """

    def __init__(self, files: Any) -> None:
        self._files, self.flush = files, files.flush

    def save(self, key: Any, code: Any) -> None:
        content = dumps((key, code))
        self._files.save(key, (hashlib.sha256(content).digest(), content))

    def load(self, key: Any) -> Any:
        checksum, content = self._files.load(key) or (None, b"")
        if hashlib.sha256(content).digest() != checksum:
            return None
        stored_key, code = pickle.loads(content)
        return code if stored_key == key else None
