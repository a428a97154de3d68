"""What a table says of itself: its formulas, and all that it mixes, quotes or leaves out."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence

from cspbench.printable import printable
from cspbench.report.model import wording
from cspbench.report.model.grid import Grid
from cspbench.report.model.published import PAPER, PAPER_LIMIT, QUOTED_METHOD, is_named_in_paper
from cspbench.report.model.quotes import CHECKED, QUOTED, SHIPPED, STORED
from cspbench.report.tables import figures as of
from cspbench.report.tables.cells import CONFIDENCE, MARKS
from cspbench.report.tables.figures import Figure, Kind
from cspbench.report.tables.lines import Line
from cspbench.report.tables.table import Group

_MOST_FILES = 5

# Without a budget, and with one.
_FORMULAS = {
    of.GAP: (
        "Gap = 100 (BestUB - LB) / LB, as in the tables of Maziero et al.",
        "Gap = 100 (Bound - Served) / Bound.",
    ),
    of.EXCESS: (
        "Excess = 100 (UB - BestUB) / BestUB.",
        "Excess = 100 (best known - Served) / best known.",
    ),
}
_MEANINGS = {
    of.HITS: "Hits counts the runs that reach the best known tour.",
    of.TO_BEST: "Time to best is when a run found its own best tour.",
    of.INTEGRAL: "The primal integral is Berthold's, up to the time limit.",
    of.PROVED: "Proved counts the runs that prove an optimum.",
}
_SOURCES = {
    CHECKED: "a checked tour from these runs",
    SHIPPED: "a tour from the results that ship with cspbench",
    STORED: "a value as its record gives it, which only 'cspbench verify' can vouch for",
}


def formulas(grid: Grid, shown: Collection[Figure]) -> str:
    kinds = sorted({case.has_budget for case in grid.cases})
    sentences = [
        "Under a budget, " * (has_budget and len(kinds) > 1) + _FORMULAS[figure][has_budget]
        for has_budget in kinds
        for figure in _FORMULAS
        if figure in shown
    ]
    has_times = any(figure.kind is Kind.SECONDS for figure in shown)
    return " ".join(sentences + ["Times are in seconds."] * has_times)


def emphasis(shown: Collection[Figure]) -> str:
    words = {of.LB: "best LB", of.BOUND: "least Bound", of.EXCESS: "least Excess"}
    bold = [word for figure, word in words.items() if figure in shown]
    parts = [f"bold is a row's {wording.listed(bold)}"] if bold else []
    text = ", and ".join(parts + ["an underlined gap is zero"] * (of.GAP in shown))
    return text and f"{text[0].upper()}{text[1:]}."


def notes(
    grid: Grid, lines: Sequence[Line], methods: Sequence[Group], shown: Collection[Figure]
) -> list[str]:
    used = {m for group in methods for s in group.series for e in s.entries for m in e.marks}
    return [
        *_legend(grid, shown),
        *_quoted(grid, [group.title for group in methods]),
        *_means(grid, lines, shown),
        *(f"({mark}) {meaning}." for mark, meaning in MARKS.items() if mark in used),
        *_caveats(grid),
        *_references(grid),
    ]


def _legend(grid: Grid, shown: Collection[Figure]) -> Iterator[str]:
    places = ["in the paper's tables"] * any(case.published for case in grid.cases)
    if any(q.source == SHIPPED for case in grid.cases if not case.published for q in case.quotes):
        places.append("in the shipped results")
    places += ["among the known values"] * bool(grid.known)
    best = "Best known" if all(case.has_budget for case in grid.cases) else "BestUB"
    yield (
        f"NC is k, the number of neighbours that a vertex covers. {best} is the best tour "
        f"{wording.listed([*places, 'in these runs'], 'or')}. Avg is over the values that exist."
    )
    if any(case.has_budget for case in grid.cases):
        bound = ", and no tour serves more than Bound" * (of.BOUND in shown)
        yield f"Under a budget, a tour's value is the weight that it serves, its score{bound}."
    if any(wording.has_walks(record.result) for record in grid.standing):
        yield "With a cost for walking, a tour's value is that of its drive and its walks."
    if meanings := [meaning for figure, meaning in _MEANINGS.items() if figure in shown]:
        yield " ".join(meanings)


def _quoted(grid: Grid, titles: Collection[str]) -> Iterator[str]:
    sources: dict[str, dict[str, None]] = {}
    for quotes in grid.known.values():
        for quote in quotes:
            if quote.method + QUOTED in titles:
                sources.setdefault(quote.method, {})[quote.source] = None
    if QUOTED_METHOD + QUOTED in titles and QUOTED_METHOD not in sources:
        yield (
            f"{QUOTED_METHOD} was not run here. Its figures are quoted from {PAPER}, "
            f"with a limit of {PAPER_LIMIT} s on other hardware."
        )
    for method in sorted(sources):
        origin = "; ".join(sorted(sources[method].keys() - {method})) or "the known values"
        yield (
            f"{method} was not run here. Its figures are quoted from {origin.removesuffix('.')}. "
            "Any Excess is that of its mean, or else of its best."
        )


def _means(grid: Grid, lines: Sequence[Line], shown: Collection[Figure]) -> Iterator[str]:
    families = [line for line in lines if line.is_family]
    if seeds := sorted({len(column.seeds) for column in grid.columns} - {1}):
        single = [column.title for column in grid.columns if len(column.seeds) == 1]
        exception = f"; one seed for {wording.listed(single)}" if single else ""
        rest = [f.heading for f in (of.BEST, of.WORST, of.HITS, of.PROVED) if f in shown]
        subject = f"But for {wording.listed(rest)}, figures" if rest else "Figures"
        spread = ", ± their standard deviation where they differ" * (len(families) < len(lines))
        yield f"{subject} are means over {' or '.join(map(str, seeds))} seeds{spread}{exception}."
    if families:
        sizes = {len(line.cases) for line in families}
        each = (f"{len(line.cases)} for {line.name}" for line in families)
        counts = str(*sizes) if len(sizes) == 1 else wording.listed(dict.fromkeys(each))
        yield (
            f"A random family's row has means over its instances ({counts}), ± Student's "
            f"{CONFIDENCE:.0%} confidence interval, and counts are totals. "
            "Quoted means may be of other draws."
        )


def _caveats(grid: Grid) -> Iterator[str]:
    if len(grid.limits) > 1:
        runs = Counter(record.result.time_limit for record in grid.standing)
        parts = (f"{wording.limit(at)} in {wording.counted(runs[at], 'run')}" for at in grid.limits)
        yield f"The time limits differ: {wording.listed(parts)}."
    if len(grid.cpus) > 1:
        yield f"The processors differ: {'; '.join(grid.cpus)}."
    if any(case.has_namesake for case in grid.cases):
        yield "Different instances bear one name: # starts each one's fingerprint."
    if unlike := [c.title for c in grid.cases if not c.published and is_named_in_paper(*c.key[1:])]:
        yield (
            "Named as in the paper, but with other costs, cover sets or sites, and so without its "
            f"figures: {'; '.join(unlike)}."
        )
    yield from _variants(grid)
    if grid.left_out:
        names = printable("; ".join(grid.left_out[:_MOST_FILES]))
        more = "; and others" * (len(grid.left_out) > _MOST_FILES)
        count = wording.counted(len(grid.left_out), "record")
        yield f"Left out as damaged: {count}, {names}{more}."
    standing = {id(record) for record in grid.standing}
    if hidden := Counter(r.result.status for r in grid.records if id(r) not in standing):
        parts = (f"{count} {status}" for status, count in sorted(hidden.items()))
        yield f"Only in results.csv, as another run stands for them: {wording.listed(parts)}."


def _variants(grid: Grid) -> Iterator[str]:
    for column in grid.columns:
        setup = column.setup
        namesakes = [other.setup for other in grid.columns if other.setup.method == setup.method]
        if len({other.parameters for other in namesakes}) > 1:
            yield f"{column.title} has the parameters {setup.parameters}."
        if len({other.version for other in namesakes}) > 1:
            day = wording.day(min(record.provenance.date for record in column.records))
            version = printable(setup.version) or "unknown"
            yield f"{column.title} is version {version}, first run on {day}."


def _references(grid: Grid) -> Iterator[str]:
    works = {work for case in grid.cases if case.published for work in case.published.references}
    yield from sorted(f"{work.letter}: {work.citation}." for work in works)
    sources = {case.source for case in grid.cases}
    yield from (f"{source}: {text}." for source, text in _SOURCES.items() if source in sources)
