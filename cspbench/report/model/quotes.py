"""What is known of an instance from the paper, from our shipped runs and from a `known` file."""

import csv
import json
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from cspbench.bundled import INSTANCES
from cspbench.errors import InputError
from cspbench.known import Described, KnownValue, match_known, read_known
from cspbench.printable import printable
from cspbench.records.record import Record, has_budget
from cspbench.report.model.published import find_published
from cspbench.report.model.quality import complement, total_weight

BEST_KNOWN = INSTANCES / "best-known.csv"
# What References call a tour of ours: from the shipped runs, or from the experiment's own.
SHIPPED, CHECKED, STORED = "shipped", "ours", "stored"
QUOTED = " (quoted)"  # ends the title of a method that was not run


@dataclass(frozen=True, kw_only=True)
class Quote:
    """Somebody else's figures on one case. As in a result, a budget's are the weight unserved.

    Attributes:
        source: What a table's References call it.
        origin: What a sentence calls it.
        method: The title of its column, if it gets one.
        ub_rounding, lb_rounding: How far the true figure may be from the one that was printed.
    """

    source: str
    origin: str
    ub: float | None = None
    lb: float | None = None
    method: str = ""
    mean: float | None = None
    seconds: float | None = None
    ub_rounding: float = 0
    lb_rounding: float = 0

    def may_be(self, ub: float | None) -> bool:
        """Say whether its tour, before any rounding, may have had this value."""
        return ub is not None and self.ub is not None and abs(ub - self.ub) <= self.ub_rounding


Known = Mapping[str, Sequence[Quote]]  # by fingerprint, or by `family_key`


def bundled_quotes(fingerprint: str, n: int) -> list[Quote]:
    """Return the paper's bounds on the instance with this content, and then those that we ship."""
    quotes = []
    if paper := find_published(fingerprint, n):
        letters = ",".join(work.letter for work in paper.references)
        quotes.append(Quote(source=letters, origin="the literature", ub=paper.best_ub))
        quotes.append(Quote(source="", origin="the paper", lb=paper.best_lb))
    if row := _shipped().get(fingerprint):
        lb, ub = json.loads(row["lb"]), json.loads(row["ub"])
        quotes.append(Quote(source=SHIPPED, origin="the shipped results", lb=lb, ub=ub))
    return quotes


def family_key(family: str, k: int | None) -> str:
    return f"{family}, k = {k}"


def read_quotes(path: Path, records: Sequence[Record]) -> Known:
    """Return the rows of a `known` file that are about these records. One in doubt is left out."""
    described = {(case.name, case.content): case for r in records for case in _described(r)}
    totals = {
        content: total
        for record in records
        if (total := total_weight(record.result)) is not None
        for content in (record.fingerprint, _family_content(record))
    }
    found = match_known(read_known(path), described.values(), _leave_out)
    return {
        content: [_quote(row, totals.get(content)) for row in rows]
        for content, rows in found.items()
    }


def merged(knowns: Iterable[Known]) -> Known:
    together: dict[str, dict[Quote, None]] = {}
    for known in knowns:
        for content, quotes in known.items():
            together.setdefault(content, {}).update(dict.fromkeys(quotes))
    return {content: list(quotes) for content, quotes in together.items()}


def _described(record: Record) -> list[Described]:
    result, origin = record.result, record.origin
    options = {"k": result.k, "n": result.n, **(origin.options if origin else {})}
    names = {result.instance: record.fingerprint}
    if origin and origin.family:
        names |= dict.fromkeys([origin.name, origin.family], _family_content(record))
    return [
        Described(name=name, content=content, options=options, has_budget=has_budget(result))
        for name, content in names.items()
    ]


def _family_content(record: Record) -> str:
    family = record.origin and record.origin.family
    return family_key(family, record.result.k) if family else ""


def _leave_out(error: InputError) -> None:
    warnings.warn(f"{error}; it is left out", stacklevel=2)


def _quote(row: KnownValue, total: float | None) -> Quote:
    """Without a `total` weight, which any tour or bound tells, a score says nothing."""
    is_score = total is not None or bool(row.figures.keys() & {"served", "served_bound"})
    names = ("served", "served_bound", "mean") if is_score else ("ub", "lb", "mean")
    printed = map(row.figures.get, names)
    ub_rounding, lb_rounding = (0.5 * 10.0 ** -row.decimals.get(name, 0) for name in names[:2])
    ub, lb, mean = (complement(total, value) if is_score else value for value in printed)
    source = printable(row.source or row.method or "known")
    return Quote(
        source=source + QUOTED * (source in (SHIPPED, CHECKED, STORED)),
        origin=f"{source} (line {row.line} of the known values)",
        ub=ub,
        lb=lb,
        method=printable(row.method),
        mean=mean,
        seconds=row.figures.get("seconds"),
        ub_rounding=ub_rounding,
        lb_rounding=lb_rounding,
    )


@cache
def _shipped() -> dict[str, dict[str, str]]:
    with BEST_KNOWN.open(encoding="utf-8", newline="") as file:
        return {row["fingerprint"]: row for row in csv.DictReader(file)}
