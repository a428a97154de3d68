import pytest

from cspbench.priced.primal.heuristic import Heuristic
from cspbench.priced.scale import Scale


@pytest.fixture
def first_order(monkeypatch):
    """Treat every instance as a large one."""
    monkeypatch.setattr(Scale, "starts_inexact", True)


@pytest.fixture
def no_heuristic(monkeypatch):
    """Leave it to the tree to find every tour. A good one would hide a bound that is too high."""
    for name in ("start", "take_turn", "keep_up"):
        monkeypatch.setattr(Heuristic, name, lambda *arguments: None)
    monkeypatch.setattr("cspbench.priced.objectives.budget.objective.polish", lambda _: None)
