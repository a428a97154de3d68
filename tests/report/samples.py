"""Records for the tests of reports: made to order, or from the paper's own figures."""

import csv
import hashlib
from functools import cache

from cspbench.bundled import INSTANCES
from cspbench.instance.load import bundled_names, load
from cspbench.records.drawing import Drawing
from cspbench.records.record import Origin, Provenance, Record, run_identity, seal_of
from cspbench.records.store import write_record
from cspbench.report.model.grid import arrange
from cspbench.report.render.text import plain
from cspbench.report.tables.layout import build_table
from cspbench.result import Result

BUNDLED = bundled_names()
HOSTILE_NAMES = [
    "a_b&c%",
    "=1+1",
    "<b>",
    "../x",
    r"$\frac{$",
    r"\input{x}#~^",
    "[a](b)|*c*`",
    "</script><script>document.title='run'</script>",
    "\x1b[31mred\nline",
    "Zürich-Łódź--東京",
]
SQUARE = Drawing(
    points=[(0, 0), (10, 0), (10, 10), (0, 10), (1, 2)], tour=[0, 1, 2, 3], radii=[3, 1, 1, 2]
)


@cache
def bundled(name, k):
    return load(name, k)


def record(
    instance="town",
    method="CSP-I",
    lb=100,
    ub=100,
    *,
    k=7,
    n=20,
    content=None,
    parameters=None,
    date="2026-01-01T00:00:00Z",
    cpu="Test CPU",
    drawing=None,
    error=None,
    version="",
    family=None,
    total=None,
    **fields,
):
    """Return a record. `content` is a bundled graph's name, or any word for another instance.

    With a `total` weight there is a budget, and the bounds are on the weight left unserved.
    """
    content = content or instance
    if content in BUNDLED:
        n, fingerprint = bundled(content, k).n, bundled(content, k).fingerprint
    else:
        fingerprint = hashlib.sha256(f"{content} {k}".encode()).hexdigest()
    proved = ub is not None and lb == ub
    time_limit = fields.get("time_limit", 60)
    defaults = {
        "solver": "scip",
        "seed": 0,
        "status": "optimal" if proved else "time_limit",
        "seconds": 1.0 if proved else time_limit,
        "time_limit": time_limit,
        "tour": None if ub is None else [1, 2, 3],
    }
    if total is not None:
        served, bound = (None if left is None else total - left for left in (ub, lb))
        defaults |= {"objective": "unserved", "served": served, "served_bound": bound}
    result = Result(instance=instance, n=n, k=k, method=method, lb=lb, ub=ub, **defaults | fields)
    identity = run_identity(
        fingerprint=fingerprint,
        method=method,
        parameters=parameters or {},
        solver=result.solver,
        seed=result.seed,
        time_limit=time_limit,
        threads=result.threads,
        method_version=version,
    )
    return Record(
        identity=identity,
        experiment="trial",
        fingerprint=fingerprint,
        parameters=parameters or {},
        method_version=version,
        origin=family and Origin(name="uniform", options={"n": n}, family=family),
        seal=seal_of(fingerprint, result),
        result=result,
        provenance=Provenance(
            cspbench_version="0.1.0", solver_version="9.9", cpu=cpu, date=date, peak_memory_mb=80.0
        ),
        drawing=drawing,
        error=error,
    )


def heuristic(instance, ub, method="ILS", **fields):
    return record(instance, method, None, ub, **{"status": "feasible", "seconds": 2.0} | fields)


def series(method, seconds, cases=8, **fields):
    """Return a method's records on several cases, all alike."""
    return [record(f"case {n}", method, seconds=seconds, **fields) for n in range(cases)]


def paper_rows(which):
    with (INSTANCES / "published.csv").open() as file:
        return [row for row in csv.DictReader(file) if row["set"] == which]


def paper_records(which):
    """Return records that repeat the paper's runs on its small or medium set."""
    return [
        record(
            row["instance"],
            row["method"],
            int(row["lb"]),
            int(row["best_ub"]),
            k=int(row["k"]),
            seconds=float(row["seconds"]),
            time_limit=3600,
            solver="gurobi",
        )
        for row in paper_rows(which)
        if row["method"] != "SRS"
    ]


def seven_methods(which):
    """Return the paper's runs, and two more methods whose figures are as wide as they come."""
    records = paper_records(which)
    for result in [each.result for each in records if each.result.method == "CSP-I"]:
        same = {"k": result.k, "ub": result.ub, "time_limit": 3600}
        records.append(record(result.instance, "Compact", result.lb * 4 // 5, **same))
        records.append(record(result.instance, "CSP-Priced", result.ub, solver="highs", **same))
    return records


def store(folder, records):
    for each in records:
        write_record(folder, each)
    return folder


def table_of(*records, label="trial"):
    return build_table(arrange(label, records))


def headed(table, title="CSP-I", row=0):
    """Return a cell's entries by their headings, with * for bold and _ for underlined."""
    (group,) = (group for group in table.groups if group.title == title)
    entries = {series.heading: series.entries[row] for series in group.series}
    return {h: "*" * e.bold + "_" * e.underlined + plain(e, e.text) for h, e in entries.items()}


def cell(table, title="CSP-I", row=0):
    return list(headed(table, title, row).values())
