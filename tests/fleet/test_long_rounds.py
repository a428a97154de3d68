"""The bounds that need no pricing."""

from dataclasses import replace

import numpy as np
import pytest

import cspbench
from cspbench.fleet.arcs.relaxation import ArcRelaxation
from cspbench.fleet.columns import pricing
from cspbench.fleet.columns.tree import RoundTree
from cspbench.fleet.costs import farthest_out_and_back
from cspbench.fleet.fewest import fewest_rounds
from cspbench.fleet.network import build_network
from cspbench.fleet.plans.planner import Planner
from cspbench.fleet.progress import FleetProgress
from tests.fleet.plans import context, optimum, searchable


def test_no_bound_is_above_the_optimum_and_the_last_is_near_it():
    shares = []
    for instance, network, progress in searchable(range(300, 370), stops=8):
        best, fewest = optimum(instance), fewest_rounds(network, progress).rounds
        bounds = list(ArcRelaxation(network, progress, fewest).bounds())
        assert max(*bounds, farthest_out_and_back(network)) <= best, instance.name
        if 0 < best < np.inf:
            shares.append(max(bounds) / best)
    assert np.mean(shares) > 0.9


def test_the_rounds_are_counted_from_the_stops_that_a_cover_needs():
    every_town = replace(cspbench.load("eil51", k=0, depot=1), max_stops=7)
    network = build_network(every_town)
    assert fewest_rounds(network, FleetProgress(network, context())).rounds == 8


def test_without_pricing_a_run_still_ends_with_a_plan_and_a_bound(monkeypatch):
    instance = replace(cspbench.load("eil51", k=7, depot=1), max_stops=3)
    best = cspbench.solve(instance).ub
    monkeypatch.setattr(pricing, "MOST_WORK", 0)
    result = cspbench.solve(instance)
    assert result.status == "feasible"
    assert 0.8 * best < result.lb < best <= result.ub


def test_a_run_with_no_plan_and_no_proof_gives_up_and_does_not_say_that_none_exists(monkeypatch):
    instance = replace(cspbench.load("eil51", k=7, depot=1), max_stops=3)
    cspbench.solve(instance)  # The warm-up needs the planner.
    monkeypatch.setattr(RoundTree, "search", lambda *arguments: None)
    monkeypatch.setattr(Planner, "take_turn", lambda planner: planner._progress.spend(1.0))
    with pytest.raises(cspbench.CheckError, match="one may exist"):
        cspbench.solve(instance)
