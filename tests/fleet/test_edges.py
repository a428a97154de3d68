"""The bounds that need no pricing."""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest

import cspbench
from cspbench.fleet.edges.circuit import Circuit
from cspbench.fleet.edges.loads import overloaded
from cspbench.fleet.edges.one_tour import OneTour
from cspbench.fleet.progress import FinishedError
from cspbench.graphs.support import build_support, tour_edges
from cspbench.priced import scale
from cspbench.priced.objectives.cost import PricedCost
from cspbench.problem.relaxations import HUBS, as_circuit
from cspbench.proof.checker import check_certificate
from tests.fleet.plans import (
    context,
    fleet_instance,
    full_buses,
    optimum,
    school_instance,
    searchable,
)


def by_one_tour(instance, network, progress):
    OneTour(instance, network, progress, context(certify=True)).run(lambda effort: None)


def by_a_circuit(instance, network, progress):
    circuit = Circuit(instance, network, progress, context(certify=True))
    circuit.run(lambda: circuit.passes > 60)


def shares_of_the_optimum(search, make, seeds):
    """Search with no planner, check the certificate, and yield the bound over the optimum."""
    for instance, network, progress in searchable(seeds, 8, make):
        with suppress(FinishedError):
            search(instance, network, progress)
        best, proved = (
            optimum(instance),
            check_certificate(instance, progress.certificate(instance)),
        )
        assert proved.lb <= best, instance.name
        assert proved.no_tour or proved.lb == progress.bound, instance.name
        if 0 < best < math.inf:
            yield proved.lb / best


@pytest.mark.parametrize(
    ("search", "make", "least"),
    [
        (by_one_tour, fleet_instance, 0.8),
        (by_one_tour, school_instance, 0.5),
        (by_a_circuit, fleet_instance, 0.9),
        (by_a_circuit, school_instance, 0.8),
        (by_a_circuit, full_buses, 0.95),
    ],
)
def test_each_bound_is_certified_and_near_the_optimum(search, make, least):
    assert np.mean([*shares_of_the_optimum(search, make, range(300, 328))]) > least


def test_that_holds_with_the_first_order_method_too(monkeypatch):
    monkeypatch.setattr(scale, "LARGE", 0)
    assert np.mean([*shares_of_the_optimum(by_a_circuit, fleet_instance, range(300, 314))]) > 0.85


def test_a_round_with_too_many_stops_is_found_and_a_plan_is_not_cut_off():
    network = PricedCost.of(as_circuit(cspbench.load("eil51", k=0, depot=1, max_stops=9))).network
    walk = np.array([0, *range(HUBS, 12), 1, *range(12, 17)])
    point = build_support(len(network.costs), tour_edges(walk), np.ones(len(walk)))
    found = overloaded(network, point, 9, 0.05, np.random.default_rng(0))
    assert np.flatnonzero(found[0] & (point.y > 0)).tolist() == list(range(HUBS, 12))
    assert overloaded(network, point, 10, 0.05, np.random.default_rng(0)) == []


@pytest.mark.parametrize("threads", [1, 2])
def test_limits_that_the_best_tour_keeps_need_no_columns(threads):
    alone = cspbench.solve(instance := cspbench.load("kroA100", k=7, depot=1))
    limited = replace(instance, max_stops=len(alone.tour) + 5, max_cost=2 * alone.ub)
    result = cspbench.solve(limited, certify=True, threads=threads)
    assert (result.status, result.ub, len(result.rounds)) == ("optimal", alone.ub, 1)
    assert cspbench.verify(limited, result.certificate).lb == alone.ub
    assert threads > 1 or result.nodes == 0
