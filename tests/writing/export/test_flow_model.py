import math

import highspy
import pytest

from cspbench.writing.export.flow_model import flow_model
from tests import oracle
from tests.fleet import plans


def solved(instance, path):
    path.write_bytes(flow_model(instance).file(path.suffix))
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("mip_rel_gap", 0)
    assert highs.readModel(str(path)) != highspy.HighsStatus.kError
    highs.run()
    if highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return None
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return round(highs.getInfo().objective_function_value * 10**instance.objective.decimals)


@pytest.mark.parametrize(
    "make",
    [
        oracle.random_instance,
        oracle.general_instance,
        oracle.road_instance,
        oracle.budget_instance,
        oracle.walking_instance,
    ],
)
def test_the_optimum_is_that_of_enumeration(make, tmp_path):
    for seed in range(20):
        instance = make(seed, 3 + seed % 4)
        path = tmp_path / ("model.lp" if seed % 3 else "model.mps")
        assert solved(instance, path) == oracle.optimum(instance), instance.name


@pytest.mark.parametrize("make", [plans.fleet_instance, plans.school_instance])
def test_so_is_that_of_several_rounds(make, tmp_path):
    # Costs of 10^9 are beyond a MIP solver's tolerances.
    for seed in (seed for seed in range(40) if plans.ROADS[seed % len(plans.ROADS)] != "dear"):
        instance = make(seed, 2 + seed % 5)
        optimum = plans.optimum(instance)
        expected = None if math.isinf(optimum) else optimum
        assert solved(instance, tmp_path / "model.lp") == expected, instance.name
