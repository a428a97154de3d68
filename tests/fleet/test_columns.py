import math
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest

from cspbench.fleet.columns import bounding, branching, proving
from cspbench.fleet.columns.pricing import forgetting, pricer
from cspbench.fleet.columns.tree import RoundTree
from cspbench.fleet.fewest import Fewest
from cspbench.fleet.progress import FinishedError
from cspbench.fleet.reasons import NO_REASON
from cspbench.instance.model import Instance
from cspbench.proof.checker import check_certificate
from tests.fleet.plans import optimum, searchable


def searched(network, progress):
    tree = RoundTree(network, progress)
    with suppress(FinishedError):
        tree.search([], Fewest(1, NO_REASON))
    return tree


def assert_is_optimal(instance, progress):
    assert progress.bound == progress.cost, instance.name
    assert (progress.cost if progress.rounds else math.inf) == optimum(instance), instance.name


@pytest.fixture
def as_if_long(monkeypatch):
    """Treat small rounds as long ones are: by passes, with all cuts, and with hard proofs."""
    monkeypatch.setattr(pricer, "_LONG_ROUND", 0)
    monkeypatch.setattr(bounding, "_LONG_ROUND", 0)
    monkeypatch.setattr(branching, "_STOPS_FOR_A_PRICING", 1)
    monkeypatch.setattr(forgetting, "_FIRST_MEMORY", 1)
    monkeypatch.setattr(proving, "_SLIGHT_EFFORT", 1e-4)


def far_towns(seed, stops):
    """Every town is a stop, and a round can only just reach the farthest."""
    points = np.random.default_rng(seed).integers(0, 100, (stops, 2))
    towns = Instance.from_coordinates(points, k=0, decimals=0, name=f"far-{seed}")
    return replace(towns, depot=0, required=(0,), max_cost=int(2.2 * towns.costs[0].max()))


def test_the_tree_alone_finds_and_proves_the_optimum():
    branched = 0
    for instance, network, progress in searchable(range(200, 300), stops=9):
        searched(network, progress)
        assert_is_optimal(instance, progress)
        branched += progress.nodes > 1
    assert branched


@pytest.mark.usefixtures("as_if_long")
def test_so_it_does_by_the_means_for_long_rounds():
    for instance, network, progress in searchable(range(300, 335), stops=9):
        searched(network, progress)
        assert_is_optimal(instance, progress)


@pytest.mark.usefixtures("as_if_long")
def test_a_bound_that_rests_on_towns_too_far_apart_is_certified():
    rests = 0
    for instance, network, progress in searchable(range(10), 9, far_towns):
        step = searched(network, progress).root.step
        assert_is_optimal(instance, progress)
        assert check_certificate(instance, progress.certificate(instance)).lb == progress.cost
        rests += any(row.apart for row in step.sizes)
    assert rests


def test_a_proof_that_is_too_hard_is_given_up_and_claims_nothing(monkeypatch):
    monkeypatch.setattr(
        pricer.RoundPricer,
        "price",
        lambda *arguments: None if arguments[-1] else pricer.Priced([], None, None),
    )
    _, network, progress = next(searchable([0], 9, far_towns))
    assert searched(network, progress).bound == progress.bound == 0
