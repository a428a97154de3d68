from dataclasses import replace

import pytest

import cspbench
from cspbench.fleet import turns
from cspbench.fleet.columns.tree import RoundTree
from cspbench.fleet.fewest import fewest_rounds
from cspbench.fleet.network import build_network
from cspbench.fleet.plans.planner import Planner
from cspbench.fleet.progress import FleetProgress
from tests.fleet.plans import context

SHORT_ROUNDS = cspbench.load("eil51", k=7, depot=1, max_stops=3)


def test_the_rounds_are_counted_from_the_stops_that_a_cover_needs():
    network = build_network(cspbench.load("eil51", k=0, depot=1, max_stops=7))
    assert fewest_rounds(network, FleetProgress(network, context())).rounds == 8


def test_without_columns_a_run_still_ends_with_a_plan_and_a_bound(monkeypatch):
    best = cspbench.solve(SHORT_ROUNDS).ub
    monkeypatch.setattr(RoundTree, "search", lambda *arguments: None)
    monkeypatch.setattr(turns, "_SHORT_ROUND", 0)
    monkeypatch.setattr(turns, "_HEAD_START", 0)
    monkeypatch.setattr(turns.Turns, "_circuit_is_outdone", lambda self: self._circuit.passes > 20)
    result = cspbench.solve(SHORT_ROUNDS, certify=True)
    assert result.status == "feasible"
    assert 0.8 * best < result.lb < best <= result.ub
    assert cspbench.verify(SHORT_ROUNDS, result.certificate).lb == result.lb


def test_a_run_with_no_plan_and_no_proof_gives_up_and_does_not_say_that_none_exists(monkeypatch):
    cspbench.solve(SHORT_ROUNDS)  # The warm-up needs the planner.
    monkeypatch.setattr(RoundTree, "search", lambda *arguments: None)
    monkeypatch.setattr(turns, "_FIRST_EFFORT", 0)
    monkeypatch.setattr(Planner, "take_turn", lambda planner: planner._progress.spend(1.0))
    with pytest.raises(cspbench.CheckError, match="one may exist"):
        cspbench.solve(SHORT_ROUNDS)


def test_several_threads_prove_the_same_optimum():
    instance = replace(SHORT_ROUNDS, max_stops=9)
    alone, together = (cspbench.solve(instance, certify=True, threads=n) for n in (1, 3))
    assert (together.status, together.ub, together.threads) == ("optimal", alone.ub, 3)
    assert cspbench.verify(instance, together.certificate).lb == alone.ub
