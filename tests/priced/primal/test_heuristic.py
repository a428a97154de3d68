from dataclasses import replace

import numpy as np
import pytest

import cspbench
from cspbench.graphs.support import build_support
from cspbench.priced.incumbent import OutOfTimeError
from cspbench.priced.objectives.choice import objective_of
from cspbench.priced.primal import annealer
from cspbench.priced.primal import heuristic as heuristics
from cspbench.priced.scale import Scale
from cspbench.problem.cycles import cycle_costs, stops_on_cycles
from cspbench.problem.tour import check_tour
from tests.oracle import general_instance, road_instance
from tests.priced.points import random_point, with_a_tour


@pytest.fixture
def windows(monkeypatch):
    """Make small instances count as large, and list the members of the windows that are opened."""
    for name, value in [("_WINDOW", 12), ("_VISITS_IN_A_WINDOW", 2)]:
        monkeypatch.setattr(heuristics, name, value)
    monkeypatch.setattr(Scale, "breeds", True)
    window, opened = heuristics.Window, []
    monkeypatch.setattr(heuristics, "Window", lambda *a: opened.append(a[-1]) or window(*a))
    return opened


@pytest.mark.parametrize("seed", range(30))
def test_windows_leave_a_valid_tour(seed, windows, monkeypatch):
    monkeypatch.setattr(heuristics, "_FINE_GROWTH", 1)
    instance = general_instance(seed, stops=30 + seed)
    _, incumbent, heuristic = with_a_tour(instance, seed)
    point = build_support(30 + seed, *random_point(30 + seed, np.random.default_rng(seed)))
    is_long = len(incumbent.tour) >= 4
    for turn in range(80):
        heuristic.take_turn((lambda: point) if turn % 2 else None)
    assert bool(windows) == is_long
    if not heuristic.is_idle:
        assert check_tour(instance, incumbent.tour.tolist()) == incumbent.length


@pytest.mark.parametrize("seed", [*range(9), 10, 11])  # With 9 there is no tour.
def test_windows_keep_to_the_roads(seed, windows):
    plain = road_instance(seed, stops=40)
    instance = replace(plain, demands=np.zeros_like(plain.demands), exactly_once=False)
    costs = cycle_costs(instance)
    is_usable = stops_on_cycles(costs) & stops_on_cycles(costs.T)
    stops = {*instance.required, *np.flatnonzero(is_usable)[:20].tolist()}
    instance = replace(instance, required=tuple(stops))
    _, incumbent, heuristic = with_a_tour(instance, seed, steps=100)
    for _ in range(60):
        heuristic.take_turn(None)
    tour = np.roll(incumbent.tour, -int((incumbent.tour == instance.depot).argmax()))
    assert windows
    assert check_tour(instance, tour.tolist()) == incumbent.length


@pytest.mark.parametrize(
    ("name", "k", "breeds"), [("kroA100", 0, False), ("kroA200", 7, False), ("kroA200", 0, True)]
)
def test_breeding_is_compiled_just_if_the_search_uses_it(name, k, breeds, monkeypatch):
    instance, evolved = cspbench.load(name, k=k), []
    monkeypatch.setattr(heuristics.Evolution, "evolve", lambda *_: evolved.append(1) or iter([1]))
    with_a_tour(instance)[2].take_turn(None)
    assert Scale.of(objective_of(instance)).breeds == bool(evolved) == breeds


def test_a_sweep_of_windows_reaches_every_stop_and_improves_the_tour(windows, monkeypatch):
    monkeypatch.setattr(heuristics, "_WINDOW", 200)
    _, incumbent, heuristic = with_a_tour(cspbench.load("att532", k=7), steps=1500)
    before = incumbent.length
    for _ in range(400):
        heuristic.take_turn(None)
    assert set(incumbent.tour) <= set(np.concatenate(windows))
    assert incumbent.length < 0.99 * before


@pytest.mark.parametrize(
    ("window", "expected"),
    [
        (100, [(12, 100), (24, 100), (24, 200), (48, 532), (32, 60), (96, 532)]),
        (50, [(12, 50), (24, 50), (24, 100), (36, 200), (36, 100), (48, 200)]),
    ],
)
def test_windows_and_populations_grow_in_turn(window, expected, windows, monkeypatch):
    monkeypatch.setattr(heuristics, "_WINDOW", window)
    owed = {}

    def evolve(evolution, size):
        owed[size, len(windows[-1]) if evolution._n < 532 else 532] = heuristic.owes_a_sweep
        return iter([1])

    monkeypatch.setattr(heuristics.Evolution, "evolve", evolve)
    _, _, heuristic = with_a_tour(cspbench.load("att532", k=7))
    while len(owed) < len(expected):
        heuristic.take_turn(None)
    assert list(owed) == expected
    assert list(owed.values()) == [True] + [False] * 5


def test_wide_sets_are_annealed_in_shorter_batches(monkeypatch):
    def longest_batch(k):
        batches = []
        monkeypatch.setattr(annealer, "anneal", lambda *a: batches.append(len(a[3])))
        with_a_tour(cspbench.load("rat783", k=k), steps=10**5)
        return max(batches)

    monkeypatch.setattr(annealer, "EFFORT_BETWEEN_OFFERS", 20_000)
    assert longest_batch(7) > 2 * longest_batch(200)


def test_threads_keep_each_others_gains(windows, monkeypatch):
    monkeypatch.setattr(heuristics, "_WINDOW", 150)
    network, incumbent, heuristic = with_a_tour(cspbench.load("rat783", k=7))
    balls = [network.neighbours[corner, :150] for corner in (0, 782)]
    slow, quick = (heuristic._improve(ball, 12) for ball in balls)
    next(slow)
    lengths = [incumbent.length]
    list(quick)
    lengths.append(incumbent.length)
    gained = set(incumbent.tour) & set(balls[1])
    list(slow)
    assert lengths[0] > lengths[1] > incumbent.length
    assert set(incumbent.tour) & set(balls[1]) == gained


def test_a_stopped_search_ends_within_a_window(windows):
    _, incumbent, heuristic = with_a_tour(cspbench.load("kroA100", k=7))
    heuristic.take_turn(None)
    incumbent.stop()
    with pytest.raises(OutOfTimeError):
        heuristic.take_turn(None)


def test_tours_get_less_effort_once_they_stop_improving():
    _, _, heuristic = with_a_tour(cspbench.load("eil51", k=7), steps=100)
    heuristic.keep_up(None, 1e6, share=1)
    assert 0 < heuristic.effort < 2e5
