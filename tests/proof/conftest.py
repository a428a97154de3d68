import pytest

from cspbench.proof import checker, claim, division, families, fields, listing, prices, tree
from tests import oracle
from tests.proof.forge import check, refusal


@pytest.fixture
def only_stopped_by(monkeypatch):
    """A certificate of a false bound is refused, and is accepted once this rule is waived."""

    def assert_it(rule, instance, content, better_tour, place=""):
        assert oracle.is_feasible(instance, better_tour)
        assert oracle.is_drivable(instance, better_tour)
        assert oracle.objective(instance, better_tour) < content["lb"]
        assert refusal(check, instance, content) == place + rule

        def lenient(condition, fault):
            fields.require(condition or fault == rule, fault)

        for module in (checker, claim, division, families, listing, prices, tree):
            monkeypatch.setattr(module, "require", lenient)
        assert check(instance, content).lb >= content["lb"]

    return assert_it
