import time

import pytest

import cspbench
from cspbench.contract import Method, Outcome
from cspbench.errors import CheckError
from cspbench.methods.bounds import History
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


def test_an_interrupted_run_is_proved():
    def interrupted(instance, context):
        context.keep_prover(lambda: b"proof")
        raise KeyboardInterrupt

    attempt = run(interrupted)
    with pytest.raises(KeyboardInterrupt):
        attempt.execute()
    assert attempt.prove() == b"proof"


@pytest.mark.parametrize("reports", [False, True])
@pytest.mark.parametrize(("keeps_late", "kept"), [(False, (None, 44, 36)), (True, (36, 36, None))])
def test_a_run_has_what_it_had_at_its_limit(monkeypatch, reports, keeps_late, kept):
    monkeypatch.setattr(time, "monotonic", lambda: 0.0)

    def late(instance, context):
        context.report(tour=[0, 2, 1, 3])
        monkeypatch.setattr(time, "monotonic", lambda: 3.0)
        if reports:
            context.report(tour=[0, 1, 2, 3], lb=36)
        return Outcome(tour=[0, 1, 2, 3], lb=36)

    settings = Settings(solver="none", time_limit=1, keeps_late=keeps_late)
    result = Run(SQUARE, Method(name="mine", run=late), settings).execute()
    assert (result.lb, result.ub, result.late_ub) == kept
    assert (result.status, result.history[-1][1:]) == ("time_limit", kept[:2])


def test_only_what_is_returned_may_come_a_little_late(monkeypatch):
    monkeypatch.setattr(time, "monotonic", lambda: 0.0)

    def late(instance, context):
        monkeypatch.setattr(time, "monotonic", lambda: 1.3)
        context.report(tour=[0, 1, 2, 3], lb=36)
        return Outcome(tour=[0, 2, 1, 3])

    method = Method(name="mine", run=late)
    result = Run(SQUARE, method, Settings(solver="none", time_limit=1)).execute()
    assert (result.lb, result.ub, result.late_ub) == (None, 44, 36)


def users_run(outcome):
    instance = cspbench.load("eil51", k=0, depot=1, budget=100)
    method = Method(name="mine", run=lambda *_: outcome, is_ours=False)
    return Run(instance, method, Settings(solver="none")).execute()


def test_a_method_that_gives_no_bound_has_none():
    result = users_run(Outcome(tour=[0]))
    assert (result.lb, result.served_bound, result.served) == (None, None, 2)


def test_the_short_tour_does_not_hide_a_method_that_gives_none():
    with pytest.raises(CheckError, match="without a tour"):
        users_run(Outcome())


def test_a_users_bound_above_a_short_tour_is_an_error_and_no_proof():
    with pytest.raises(CheckError, match=r"lower bound 50, above .* unserved weight 49"):
        users_run(Outcome(tour=[0], lb=50))


def test_a_long_history_keeps_the_moment_of_the_best_tour():
    history = History()
    for step in range(1000):
        history.add(step + (step > 500) * -0.999, step, 2000 - min(step, 500))
    assert len(history.rows) == 200
    assert next(row for row in history.rows if row[2] == 1500) == (500, 500, 1500)
