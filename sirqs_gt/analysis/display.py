"""How results show themselves in a terminal and in a notebook."""

from __future__ import annotations

import html
from abc import ABC, abstractmethod

import pandas as pd


def _figure(value: float) -> str:
    return f"{value:.4g}"


class Summarised(ABC):
    """A result that shows as a few sentences above a table."""

    @abstractmethod
    def _summary_parts(self) -> tuple[list[str], pd.DataFrame]:
        """Return the sentences and the table."""

    def __repr__(self) -> str:
        lines, table = self._summary_parts()
        text = table.to_string(index=False, float_format=_figure, na_rep="-", max_rows=60)
        return "\n".join([*lines, "", text])

    def _repr_html_(self) -> str:
        lines, table = self._summary_parts()
        text = table.to_html(index=False, float_format=_figure, na_rep="-", max_rows=60)
        return f"<p>{'<br>'.join(map(html.escape, lines))}</p>{text}"
