"""What `cspbench solve` prints, for people or as JSON."""

import json

from cspbench.cli.progress import show
from cspbench.printable import printable
from cspbench.problem.tour import travel_length
from cspbench.reading.instance import Instance
from cspbench.report.model.rows import gap, result_row
from cspbench.result import Result
from cspbench.writing.assignment import assign, farthest
from cspbench.writing.route import directed_length


def summary_json(
    instance: Instance, result: Result, tour: list[int] | None, *, is_directed: bool
) -> str:
    row = result_row(result, instance.fingerprint)
    row["length"] = None if tour is None else instance.in_user_units(travel_length(instance, tour))
    if is_directed:
        row["directed_length"] = None if tour is None else directed_length(instance, tour)
    return json.dumps({**row, "tour": result.tour})


def summary_text(instance: Instance, result: Result, tour: list[int] | None) -> str:
    percent = gap(result.lb, result.ub)
    cover = "" if result.k is None else f", k = {result.k}"
    threads = f", {result.threads} threads" if result.threads > 1 else ""
    labels = [str(label) for label in result.tour or "-"]
    lines = {
        "instance": f"{instance.name}, n = {result.n}{cover}",
        "method": f"{result.method} on {result.solver}{threads}",
        "status": result.status,
        "lb": show(result.lb),
        "ub": show(result.ub),
        "gap": "-" if percent is None else f"{percent:.3g}%",
        "seconds": f"{result.seconds:.2f}",
        "nodes": show(result.nodes),
        **({} if tour is None else _for_a_planner(instance, tour)),
        "tour": (", " if any(" " in label for label in labels) else " ").join(labels),
    }
    width = max(map(len, lines)) + 1
    return "\n".join(printable(f"{key:<{width}} {value}") for key, value in lines.items())


def _for_a_planner(instance: Instance, tour: list[int]) -> dict[str, str]:
    def amount(number: float) -> str:
        return f"{show(number)} {instance.reading.unit}".strip()

    lines = {}
    if not instance.is_plain:
        lines["length"] = amount(instance.in_user_units(travel_length(instance, tour)))
        lines["visit costs"] = show(instance.in_user_units(int(instance.visit_costs[tour].sum())))
        lines["stops"] = f"{len(tour)} of {instance.stops}"
        if worst := farthest(instance, assign(instance, tour)):
            who, stop = instance.labels[worst.vertex], instance.labels[worst.stop]
            kind = "home" if worst.vertex >= instance.stops else "vertex"
            way = amount(float(f"{worst.distance:.6g}"))
            lines[f"farthest {kind}"] = f"{who}, {way} from {stop}"
    if instance.one_way is not None:
        lines["directed length"] = amount(directed_length(instance, tour))
    return lines
