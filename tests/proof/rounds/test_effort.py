"""Work and memory are counted, so whether a certificate is accepted depends on no machine."""

import numpy as np
import pytest

from cspbench.proof.allowance import Allowance
from cspbench.proof.rounds import effort
from cspbench.proof.rounds.columns import ColumnProof
from cspbench.proof.rounds.effort import Effort
from tests.proof.forge import ample_allowance, refusal
from tests.proof.rounds.by_hand import ALL_ROUNDS, NO_REASON, bound, by_demands, from_a_depot

STOPS = 70


def scattered(**limits):
    """Each home has three stops in a row, but the last ten have one."""
    numbers = np.arange(STOPS)
    x, y = numbers * 11 % 97, numbers**2 % 31
    costs = abs(x[:, None] - x) + abs(y[:, None] - y) + (numbers[:, None] > numbers) * 3
    homes = [
        ([1 + (v + 9 * i) % (STOPS - 1) for i in range(3 if v < 30 else 1)], 1) for v in range(40)
    ]
    return from_a_depot(costs, *homes, **limits), homes


def proof_of(homes, scale):
    counts = [["rounds", stops, by_demands(STOPS + v)] for v, (stops, _) in enumerate(homes)]
    counts += [ALL_ROUNDS, ["rounds", [5, 6], NO_REASON], ["visits", [7, 8], NO_REASON]]
    multipliers = [*(60 + v * v % 50 for v in range(len(homes))), -20, -30, 9]
    return [counts, [["split", 41, 1], *[bound(dict(enumerate(multipliers)), scale)] * 2]]


@pytest.mark.parametrize(
    ("limits", "scale", "expected"),
    [
        ({"max_stops": 7}, 10, (False, 11750279, 89010, 20323680)),
        ({"max_stops": None, "max_cost": 80}, 5, (False, 24897010, 89010, 13326264)),
        ({"max_stops": 6, "capacity": 2}, 9, (False, 12494916, 89010, 23804448)),
        (
            {"max_stops": 4, "max_cost": 120, "capacity": 5, "end": 3},
            9,
            (True, 35045697, 89010, 29426112),
        ),
    ],
)
def test_a_check_takes_the_same_work_and_memory(limits, scale, expected, monkeypatch):
    """More work could refuse a stored certificate. Less may show that a rule has been lost."""
    asked, (instance, homes) = [], scattered(**limits)
    monkeypatch.setattr(Effort, "fit", lambda _, memory: asked.append(memory))
    monkeypatch.setattr(effort, "CHEAP_ENTRIES_FOR_A_VISIT", 1)
    allowance, full = Allowance(3 * 10**4, instance), Allowance(3 * 10**4, instance)
    fault = refusal(
        ColumnProof(instance, 150, proof_of(homes, scale), allowance).check, lambda *_: None
    )
    used = full.work - allowance.work, full.memory - allowance.memory, sum(asked)
    assert (fault is None, *used) == expected


def test_entries_count_for_more_once_the_cheap_ones_are_used_up():
    allowance = ample_allowance()
    counter, before = Effort(allowance), allowance.work
    counter.spend(10**11 - 20_000)
    assert before - allowance.work == 10**11 // 4000
    counter.spend(399)
    assert before - allowance.work == 10**11 // 4000 + 20_000 // 400


def test_a_search_may_hold_a_gibibyte():
    fit = Effort(ample_allowance()).fit
    assert refusal(fit, 1 << 30) is None
    assert (
        refusal(fit, 1 + (1 << 30))
        == "its search asks for more memory than the 1024 MiB that it may"
    )
