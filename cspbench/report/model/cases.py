"""The instances of an experiment, each with the best that is known of it."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from cspbench.printable import printable
from cspbench.records.record import Record, has_budget
from cspbench.report.model import wording
from cspbench.report.model.published import Published, find_published
from cspbench.report.model.quality import complement, excess, total_weight
from cspbench.report.model.quotes import CHECKED, SHIPPED, STORED, Known, Quote, bundled_quotes
from cspbench.report.model.rows import best_known, by_instance

_SHORT_FINGERPRINT = 6

Key = tuple[str, str, int | None]  # an instance's fingerprint, name and k


def key_of(record: Record) -> Key:
    return record.fingerprint, record.result.instance, record.result.k


@dataclass(frozen=True, kw_only=True)
class Case:
    """An instance under one name. `name` is printable and tells it from its namesakes.

    Attributes:
        source: Who has reached `best_ub`, as a table's References say it.
        total: Under a budget, the weight that there is to serve, if any run tells it.
        family: For a random instance, the name of the row that it shares.
    """

    key: Key
    name: str
    n: int
    k: int | None
    best_ub: float | None
    source: str
    published: Published | None
    quotes: Sequence[Quote]
    has_budget: bool
    total: float | None
    family: str | None
    has_namesake: bool = False

    @property
    def fingerprint(self) -> str:
        return self.key[0]

    @property
    def title(self) -> str:
        return wording.instance_name(self.name, self.k)

    def shown(self, value: float | None) -> float | None:
        """Return a bound or a tour's value as the literature gives it: under a budget, a score."""
        return complement(self.total, value) if self.has_budget else value

    def excess(self, ub: float | None) -> float | None:
        return excess(ub, self.best_ub, self.total)


def cases_of(records: Sequence[Record], known: Known) -> list[Case]:
    """Return the cases in a table's order. The names of one instance share their best tour."""
    cases = []
    for fingerprint, alike in by_instance(records).items():
        results = [record.result for record in alike]
        n, own = results[0].n, known.get(fingerprint, ())
        quotes = [*bundled_quotes(fingerprint, n), *own]
        best_ub = best_known(results, fingerprint, own)
        common = Case(
            key=key_of(alike[0]),
            name="",
            n=n,
            k=None,
            best_ub=best_ub,
            source=_source(best_ub, alike, quotes),
            published=find_published(fingerprint, n),
            quotes=quotes,
            has_budget=any(map(has_budget, results)),
            total=total_weight(*results),
            family=None,
        )
        for key, origin in {key_of(record): record.origin for record in alike}.items():
            family = printable(origin.family) if origin and origin.family else None
            cases.append(replace(common, key=key, name=printable(key[1]), k=key[2], family=family))
    return sorted(_tell_apart(cases), key=_order)


def _source(best_ub: float | None, records: Sequence[Record], quotes: Sequence[Quote]) -> str:
    """Credit the first quoted work that has it, or else these runs, or else the shipped ones."""
    if best_ub is None:
        return wording.MISSING
    sources = [quote.source for quote in quotes if quote.may_be(best_ub)]
    if others := [source for source in sources if source != SHIPPED]:
        return others[0]
    if any(record.result.ub == best_ub and record.is_sealed for record in records):
        return CHECKED
    return SHIPPED if sources else STORED


def _tell_apart(cases: Sequence[Case]) -> list[Case]:
    """Add the start of the fingerprint to a name that different instances bear."""
    bearers = Counter((case.name, case.k) for case in cases)
    sizes = Counter(name for name, _ in {(case.name, case.n) for case in cases})
    fingerprints = {case.fingerprint for case in cases}
    digits = _SHORT_FINGERPRINT
    while len({fingerprint[:digits] for fingerprint in fingerprints}) < len(fingerprints):
        digits += 1
    return [
        # A family's mean must not mix namesakes, so each has a row of its own.
        replace(
            case, name=f"{case.name} #{case.fingerprint[:digits]}", has_namesake=True, family=None
        )
        if bearers[case.name, case.k] > 1 or sizes[case.name] > 1
        else case
        for case in cases
    ]


def _order(case: Case) -> tuple[object, ...]:
    position = case.published.position if case.published else math.inf
    k = -1 if case.k is None else case.k
    row = case.family or case.name
    name = wording.natural_order(case.name)
    return position, case.n, wording.natural_order(row), row, k, name, case.fingerprint
