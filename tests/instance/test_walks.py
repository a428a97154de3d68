"""The options of walking, against the objective as the manual states it, in floating point."""

from itertools import combinations, permutations

import numpy as np
import pytest

import cspbench

STOPS, HOMES = 5, 7


def write(path, heading, rows):
    path.write_text("\n".join([heading, *(",".join(map(str, row)) for row in rows)]))
    return path


@pytest.mark.parametrize("seed", range(8))
def test_files_of_roads_homes_and_walks_give_the_optimum_by_enumeration(seed, tmp_path):
    rng = np.random.default_rng(seed)
    drive, walk = rng.uniform(30, 300, (STOPS, STOPS)).round(1), rng.uniform(5, 900, (STOPS, HOMES))
    weights, fees = rng.integers(1, 40, HOMES) / 2, rng.integers(0, 60, STOPS)
    rate, factor, radius = rng.choice([0.02, 0.137]), rng.choice([1, 0.5]), [None, 850][seed % 2]
    end = 1 if seed % 4 > 1 else None
    instance = cspbench.load(
        write(
            tmp_path / "stops.csv",
            "id,x,y,visit_cost",
            ((f"s{i}", i, 0, f) for i, f in enumerate(fees)),
        ),
        homes=write(
            tmp_path / "h.csv", "id,x,y,weight", ((f"h{i}", i, 1, w) for i, w in enumerate(weights))
        ),
        travel=write(
            tmp_path / "drive.csv",
            "from,to,seconds",
            ((f"s{i}", f"s{j}", drive[i, j]) for i, j in permutations(range(STOPS), 2)),
        ),
        reach=write(
            tmp_path / "walk.csv",
            "home,stop,metres",
            ((f"h{j}", f"s{i}", walk[i, j]) for i, j in np.ndindex(walk.shape)),
        ),
        depot="s0",
        end=end and "s1",
        radius=radius,
        walk_cost=float(rate),
        travel_cost=float(factor),
    )

    def value(tour):
        legs, nearest = drive[tour, np.roll(tour, -1)], walk[tour].min(axis=0)
        travel = legs[:-1].sum() if end else legs.sum() * (len(tour) > 1)
        too_far = np.inf if nearest.max() > (radius or np.inf) else 0
        return factor * travel + fees[tour].sum() + rate * weights @ nearest + too_far

    free, last = range(2 if end else 1, STOPS), [end] if end else []
    subsets = (some for size in range(STOPS) for some in combinations(free, size))
    best = min(value([0, *order, *last]) for some in subsets for order in permutations(some))
    result = cspbench.solve(instance, certify=True)
    assert result.lb == result.ub == pytest.approx(best, rel=1e-4)
    assert value([int(label[1:]) for label in result.tour]) == pytest.approx(best, rel=1e-4)
    assert cspbench.verify(instance, result.certificate).lb == result.lb


def test_travel_cost_alone_multiplies_the_travel_and_not_the_visits():
    result = cspbench.solve(cspbench.load("eil51", k=0, travel_cost=2.5, visit_cost=1))
    assert result.ub == 2.5 * 426 + 51
    assert cspbench.load("eil51", k=7, travel_cost=1).is_plain


def test_a_refusal_names_the_instance():
    with pytest.raises(cspbench.InputError, match=r"eil51.*: --walk-cost .* with a budget$"):
        cspbench.load("eil51", walk_cost=1, budget=100)
