import time

import pytest

import cspbench
from cspbench.contract import Method, Outcome
from cspbench.errors import CheckError
from cspbench.methods.run import Run, Settings

SQUARE = cspbench.Instance.from_coordinates([(0, 0), (0, 9), (9, 9), (9, 0)], k=0, decimals=0)


def run(function):
    return Run(SQUARE, Method(name="mine", run=function), Settings(solver="none"))


@pytest.mark.parametrize(
    ("lb", "rounded", "status"),
    [(35.2, 36, "optimal"), (35.00001, 35, "feasible"), (36.00001, 36, "optimal")],
)
def test_optimal_means_that_the_rounded_bound_meets_the_tour(lb, rounded, status):
    result = run(lambda *_: Outcome(tour=[0, 1, 2, 3], lb=lb)).execute()
    assert (result.lb, result.ub, result.status) == (rounded, 36, status)


@pytest.mark.parametrize(
    ("outcome", "fault"),
    [
        (Outcome(tour=[0, 1, 2]), "uncovered vertices: 3"),
        (Outcome(tour=[0, 1, 2, 3], lb=37), "above a checked tour"),
        (Outcome(lb=5), "without a tour"),
    ],
)
def test_a_wrong_outcome_is_an_error(outcome, fault):
    with pytest.raises(CheckError, match=fault):
        run(lambda *_: outcome).execute()


def test_what_was_reported_outlives_an_interruption():
    def interrupted(instance, context):
        context.report(tour=[0, 1, 2, 3], lb=20, nodes=4)
        context.report(tour=[0, 2, 1, 3], lb=10)
        raise KeyboardInterrupt

    attempt = run(interrupted)
    with pytest.raises(KeyboardInterrupt):
        attempt.execute()
    result = attempt.result("interrupted")
    assert (result.lb, result.ub, result.nodes) == (20, 36, 4)


def test_a_proof_may_come_a_little_after_the_limit(monkeypatch):
    monkeypatch.setattr(time, "monotonic", lambda: 0.0)

    def punctual_enough(instance, context):
        monkeypatch.setattr(time, "monotonic", lambda: context.deadline + 0.01)
        return Outcome(tour=[0, 1, 2, 3], lb=36)

    method = Method(name="mine", run=punctual_enough)
    result = Run(SQUARE, method, Settings(solver="none", time_limit=0.01)).execute()
    assert (result.status, result.seconds > 0.01) == ("optimal", True)


@pytest.mark.parametrize(("tour", "certificate"), [([0, 1, 2, 3], b"proof"), (None, None)])
def test_an_interrupted_run_is_proved_once_it_has_a_tour(tour, certificate):
    def interrupted(instance, context):
        context.keep_prover(lambda: b"proof")
        context.report(tour=tour)
        raise KeyboardInterrupt

    attempt = run(interrupted)
    with pytest.raises(KeyboardInterrupt):
        attempt.execute()
    assert attempt.prove() == certificate
