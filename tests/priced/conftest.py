import pytest

from cspbench.priced.lp import engines
from cspbench.priced.primal.heuristic import Heuristic


@pytest.fixture
def first_order(monkeypatch):
    """Treat every instance as a large one."""
    monkeypatch.setattr(engines, "LARGE", 0)


@pytest.fixture
def no_heuristic(monkeypatch):
    """Leave it to the tree to find every tour. A good one would hide a bound that is too high."""
    for name in ("start", "take_turn", "keep_up", "polish"):
        monkeypatch.setattr(Heuristic, name, lambda *arguments: None)
