"""Writing a result's files into a folder."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from sirqs_gt.analysis.storage.record import write_record
from sirqs_gt.files import PathLike, claim_output, whole_file
from sirqs_gt.tables import write_table


def save_files(
    folder: PathLike, names: tuple[str, ...], contents: list[Any], force: bool
) -> list[Path]:
    """Write a table, a record or a graph under each name, and return the paths.

    Where the content is None, an earlier result's file is removed, lest it pass for this one's.
    """
    home, written = claim_output(folder, names, force=force), []
    for name, content in zip(names, contents, strict=True):
        if content is None:
            (home / name).unlink(missing_ok=True)
            continue
        if isinstance(content, pd.DataFrame):
            write_table(content, home / name)
        elif isinstance(content, Mapping):
            write_record(dict(content), home / name)
        else:
            with whole_file(home / name) as partial:
                content.save(str(partial))
        written.append(home / name)
    return written
