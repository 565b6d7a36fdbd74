"""The verdicts as tables, and as the page claims.md."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Mapping, Sequence

import pandas as pd

from sirqs_gt.analysis.storage.folder import Folder
from sirqs_gt.common.text import counted
from sirqs_gt.paper.evidence import CONFIDENCE, FAILS, HOLDS, UNCLEAR, Claim
from sirqs_gt.paper.plan import Plan
from sirqs_gt.version import __version__

_CLAIM_COLUMNS = ["part", "number", "source", "claim", "verdict"]
_CHECK_COLUMNS = ["statistic", "estimate", "low", "high", "needs", "check_verdict"]

QUICK_CAUTION = "This is a quick run, too small to judge claims by. Do not cite its verdicts."
_RULE = f"""\
A claim is tested by one or more checks. A check has a statistic and the range that the claim needs
it to lie in. It **holds** if the {CONFIDENCE:.0%} interval lies wholly inside that range, \
**does not hold** if it
lies wholly outside, and is otherwise **unclear**. A claim holds if all its checks do, and does not
hold if any of them does not. The ranges are our reading of the paper's words. Claims marked *ours*
are not the paper's.

Intervals are over the replicates: Student's for a mean, the jackknife's for a function of means,
and Clopper–Pearson for a share of runs; that of an onset is the one `threshold` gives. They are not
widened for the number of checks, and have no width where all replicates agree."""


def checks_table(claims: Mapping[str, Sequence[Claim]]) -> pd.DataFrame:
    """Return a row for each check of each part's claims."""
    rows = [
        (
            *(part, number, claim.source, claim.statement, claim.verdict),
            *(check.statistic, *check.estimate, check.needs, check.verdict),
        )
        for part, each in claims.items()
        for number, claim in enumerate(each, start=1)
        for check in claim.checks
    ]
    return pd.DataFrame(rows, columns=_CLAIM_COLUMNS + _CHECK_COLUMNS)


def claims_table(checks: pd.DataFrame) -> pd.DataFrame:
    """Return a row for each claim."""
    return checks[_CLAIM_COLUMNS].drop_duplicates().reset_index(drop=True)


def tally(claims: pd.DataFrame) -> str:
    """Count the verdicts, in a sentence."""
    verdicts = list(claims["verdict"])
    counts = ", ".join(f"{each}: {verdicts.count(each)}" for each in (HOLDS, FAILS, UNCLEAR))
    return f"{counted(len(claims), 'claim')} ({counts})."


def claims_page(
    checks: pd.DataFrame, titles: Mapping[str, str], plan: Plan, missing: Sequence[str]
) -> str:
    """Return claims.md: how it was made, the verdicts at a glance, then every check."""
    blocks = [
        "# Claims",
        f"Made by sirqs_gt {__version__} with the engine {plan.engine}, {plan.replicates} "
        f"replicates and seed {plan.seed}. Parts: {', '.join(titles)}.",
    ]
    if plan.quick:
        blocks.append(f"**{QUICK_CAUTION}**")
    if missing:
        blocks.append(f"Not made, for want of the Caltech network: {', '.join(missing)}.")
    if checks.empty:
        return "\n\n".join([*blocks, "These parts make no claim."]) + "\n"
    claims = claims_table(checks)
    overview = [(row.part, _heading(row), _marked(row.verdict)) for row in claims.itertuples()]
    blocks += [_RULE, tally(claims), _markdown(["Part", "Claim", "Verdict"], overview)]
    for part, of_part in checks.groupby("part", sort=False):
        blocks.append(f"## {titles[part]}")
        for _, of_claim in of_part.groupby("number"):
            blocks += _claim_section(of_claim)
    return "\n\n".join(blocks) + "\n"


def read_heading(page: str) -> tuple[int, list[str], list[str], bool]:
    """Return the seed, the parts, what is missing and whether it was quick, from claims.md."""
    ((seed, parts),) = re.findall(r"^Made by .* seed (\d+)\. Parts: (.*)\.$", page, re.M)
    missing = re.findall(r"^Not made, .*: (.*)\.$", page, re.M)
    return int(seed), parts.split(", "), missing and missing[0].split(", "), QUICK_CAUTION in page


def read_checks(folder: Folder, page: str) -> pd.DataFrame:
    """Return claims.csv, which must have a row for each check that claims.md shows."""
    sections = page.split("\n### ")[1:]
    rows = sum(section.count("\n| ") - 2 for section in sections)
    columns = _CLAIM_COLUMNS + _CHECK_COLUMNS
    text = set(columns) - {"number", "estimate", "low", "high"}
    return folder.table("claims.csv", columns, rows, text)


def _claim_section(checks: pd.DataFrame) -> list[str]:
    rows = [
        (
            row.statistic,
            _figure(row.estimate),
            f"{_figure(row.low)} to {_figure(row.high)}",
            row.needs,
            _marked(row.check_verdict),
        )
        for row in checks.itertuples()
    ]
    claim = checks.iloc[0]
    header = ["Statistic", "Estimate", f"{CONFIDENCE:.0%} interval", "Needs", "Verdict"]
    return [f"### {_heading(claim)}: {claim.verdict}", _markdown(header, rows)]


def _heading(claim: pd.Series) -> str:
    return f"{claim.number}. {claim.claim}" + (" (*ours*)" if claim.source == "ours" else "")


def _marked(verdict: str) -> str:
    return verdict if verdict == HOLDS else f"**{verdict}**"


def _figure(value: float) -> str:
    return "undefined" if math.isnan(value) else f"{value:.3g}"


def _markdown(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(cells)} |" for cells in lines)
