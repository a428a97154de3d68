"""A tour, a path or a plan of rounds comes back from each format, and a wrong edit is caught."""

from dataclasses import replace

import pytest

from cspbench.cli.single_run.outputs import Outputs
from cspbench.errors import CheckError
from cspbench.methods.verify import read_route, say_of_rounds
from tests.village import BUDGET, PATH, ROUNDS, SEATS, VILLAGE, at_eight, on_the_globe, result_of

TO_SCHOOL = replace(SEATS, end=3, required=(0, 3))
FORMATS = pytest.mark.parametrize("suffix", ["csv", "xlsx", "geojson", "gpx", "tour"])


def verify_file(instance, path):
    return say_of_rounds(instance, read_route(instance, path))


def stored(path, instance, tour):
    Outputs(path).write(result_of(instance, tour), at_eight(on_the_globe(instance), tour))
    return path


@FORMATS
@pytest.mark.parametrize(
    ("instance", "tour", "verdict"),
    [
        (VILLAGE, [0, 3, 2, 1], "covering tour: length 15"),
        (PATH, [0, 1, 2, 3], "covering path: length 3"),
        (ROUNDS, [0, 1, 0, 3, 2], "covering plan of 2 rounds: length 15"),
        (SEATS, [0, 1, 0, 2, 3], "covering plan of 2 rounds: length 10"),
        (TO_SCHOOL, [0, 1, 3, 0, 3, 0, 2, 3], "covering plan of 3 rounds: length 9"),
        (BUDGET, [0, 1, 2], "tour within the budget: served 6.5 of 8.0, length 5"),
    ],
)
def test_what_is_written_is_verified(tmp_path, suffix, instance, tour, verdict):
    assert verify_file(instance, stored(tmp_path / f"a.{suffix}", instance, tour)) == verdict


@FORMATS
@pytest.mark.parametrize(
    ("instance", "tour", "change", "fault"),
    [
        (PATH, [0, 1, 2, 3], {"end": 2}, "ends at 4, not at 3"),
        (ROUNDS, [0, 1, 0, 2, 3], {"max_stops": 1}, "round 2 has 2 stops"),
        (BUDGET, [0, 1, 2], {"budget": 4}, "over the budget of 4"),
    ],
)
def test_a_plan_that_breaks_a_limit_fails(tmp_path, suffix, instance, tour, change, fault):
    path = stored(tmp_path / f"a.{suffix}", instance, tour)
    with pytest.raises(CheckError, match=fault):
        verify_file(replace(instance, **change), path)


def test_a_stop_that_is_moved_to_another_round_in_geojson_is_checked_there(tmp_path):
    path = stored(tmp_path / "a.geojson", ROUNDS, [0, 1, 0, 2, 3])
    path.write_text(path.read_text().replace('3, "leg": 2, "round": 2', '3, "round": 1'))
    assert verify_file(ROUNDS, path) == "covering plan of 2 rounds: length 10"
    assert '3, "round": 1' in path.read_text()
