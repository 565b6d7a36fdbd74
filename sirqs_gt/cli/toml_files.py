"""Reading the TOML files that commands take: a model, or scenarios. They are data, never code."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from sirqs_gt.errors import SettingError, suggest
from sirqs_gt.model.setup.parameters import Model

_LARGEST_FILE = 2**24
_MODEL_KEYS = ("states", "transitions", "rates")


def read_toml(path: Path, content_in_words: str) -> dict[str, Any]:
    """Return a file's tables."""
    import tomli

    try:
        with path.expanduser().open("rb") as file:
            content = file.read(_LARGEST_FILE + 1)
        if len(content) > _LARGEST_FILE:
            raise ValueError(f"it is larger than {_LARGEST_FILE:,} bytes")
        return tomli.loads(content.decode("utf-8-sig"))
    except (OSError, ValueError, RecursionError) as error:
        cause = getattr(error, "strerror", None) or error
        raise SettingError(f"Cannot read {content_in_words} in {path}: {cause}.") from None


def read_model(path: str | Path) -> Model:
    """Return the model in a file, whose keys are the arguments of `Model`."""
    keys = read_toml(Path(path), "the model")
    # In TOML, a key belongs to the last [table] above it.
    for table in ("states", "rates"):
        if isinstance(keys.get(table), dict) and isinstance(keys[table].get("transitions"), list):
            raise SettingError(
                f"{path}: transitions stands inside the table [{table}]. Move it above that line."
            )
    for key in keys:
        if key not in _MODEL_KEYS:
            raise SettingError(
                f"{path}: a model has no key {key!r}. Its keys are {', '.join(_MODEL_KEYS)}."
                + suggest(key, _MODEL_KEYS)
            )
    try:
        if missing := [key for key in _MODEL_KEYS[:2] if key not in keys]:
            raise SettingError(f"a model needs {missing[0]}.")
        return Model(**keys)
    except SettingError as error:
        raise SettingError(f"{path}: {error}") from None
