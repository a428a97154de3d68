"""Write instances/best-known.csv: the best bounds among the shipped runs, for installed copies."""

import csv
import io
from pathlib import Path

from cspbench.records.store import find_experiments, read_records
from cspbench.report.model.quotes import BEST_KNOWN
from cspbench.report.model.rows import by_instance
from cspbench.report.model.wording import natural_order

SHIPPED = Path(__file__).resolve().parent.parent / "results" / "shipped"


def best_known() -> str:
    records = [record for folder in find_experiments(SHIPPED) for record in read_records(folder)]
    rows = []
    for fingerprint, alike in by_instance(records).items():
        results = [record.result for record in alike]
        lb = max(result.lb or 0 for result in results)
        ub = min(result.ub for result in results if result.ub is not None)
        rows.append((results[0].instance, results[0].k, lb, ub, fingerprint))
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(["instance", "k", "lb", "ub", "fingerprint"])
    writer.writerows(sorted(rows, key=lambda row: (natural_order(row[0]), row[1])))
    return text.getvalue()


if __name__ == "__main__":
    BEST_KNOWN.write_text(best_known(), encoding="utf-8")
