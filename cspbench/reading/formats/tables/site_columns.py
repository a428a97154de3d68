"""The headings of a sites table, which an instance's own table may have too."""

import re
import shlex
from collections.abc import Sequence

from cspbench.reading.formats.tables.records import bare, words_of
from cspbench.reading.source import Source, quote

_HEADINGS = {"visit": "visit", "demand": "demands?", "visit_cost": "(?:visit|visiting|stop)costs?"}
_WEIGHTS = "weights?|population|people|scores?"
_PEOPLE = (
    f"{_WEIGHTS}|(?:tot)?pop|persons|residents|inhabitants|households|pupils|students|patients"
)


def heads_weights(heading: str) -> bool:
    return re.fullmatch(_WEIGHTS, bare(heading)) is not None


def may_count_people(heading: str) -> bool:
    return any(re.fullmatch(_PEOPLE, word) for word in words_of(heading))


def site_role(heading: str) -> str | None:
    name = bare(heading)
    return next((role for role, kind in _HEADINGS.items() if re.fullmatch(kind, name)), None)


def warn_of_unused_sites(source: Source, headings: Sequence[str]) -> None:
    if not source.has_sites and (found := [quote(one) for one in headings if site_role(one)]):
        fix = f"--sites {shlex.quote(str(source.name))}"
        source.warn(f"ignoring {', '.join(found[:3])}; to apply sites, give {fix}")
