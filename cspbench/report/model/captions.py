"""What a map says of its tour in words."""

import math

from cspbench.records.drawing import NO_DEMAND, Drawing
from cspbench.report.model.wording import amount, has_walks
from cspbench.result import Result


def about_the_tour(result: Result, drawing: Drawing) -> str:
    """Return, for instance, "3 rounds, 12 of 92 stops, cost 1,327.1 s"."""
    rounds = len(drawing.rounds)
    words = [f"{rounds} rounds"] if rounds > 1 else []
    words.append(f"{len(set(drawing.tour)):,} of {drawing.stops or len(drawing.points):,} stops")
    spent = round(math.fsum(drawing.costs or ()), 9)
    if has_walks(result):
        words.append(f"drive {amount(spent, drawing.unit)}")
        words.append(f"cost with the walks {amount(result.ub or 0)}")
    elif drawing.budget is None:
        words.append(f"cost {amount(result.ub or 0, drawing.unit)}")
    else:
        words.append(f"cost {amount(spent)} of a budget of {amount(drawing.budget, drawing.unit)}")
    return ", ".join(words)


def about_the_served(result: Result, drawing: Drawing) -> str:
    """Return, for instance, "Serves 991 of 1,377 homes", or nothing if there is nobody to serve."""
    if not drawing.tally or not any(drawing.tally):
        return ""
    served, unserved, unreachable = drawing.tally
    stops_ask = set((drawing.served_by or ())[: drawing.stops]) - {NO_DEMAND}
    text = f"Serves {served:,} of {sum(drawing.tally):,} {'places' if stops_ask else 'homes'}"
    if result.served not in (None, served):
        text += f", of weight {amount(result.served or 0)}"
    reasons = (unserved, "beyond the budget"), (unreachable, "out of reach")
    return "; ".join([text, *(f"{count:,} {why}" for count, why in reasons if count)])
