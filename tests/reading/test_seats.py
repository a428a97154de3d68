"""The benchmarks' files of rounds with seats."""

import gzip

import pytest

import cspbench

# The pupil at 1 0 is 1 from the school, which serves nobody.
XPRESS = "2 4 1 2 5\r\n0.000 0.000\r\n4.0 0.0\r\n0.000 10.500\r\n1 0\r\n5 1\r\n2 9\r\n0 15.5\r\n"
CVRP = """NAME : \tfour\t
TYPE : \tCVRP\t
DIMENSION : 4
EDGE_WEIGHT_TYPE : EUC_2D
CAPACITY : \t10\t
NODE_COORD_SECTION\t
 1 0 3
 2 0 0
 3 4 3
 4 4 3
DEMAND_SECTION
1 6
2 0
3 4
4 5
DEPOT_SECTION
\t2\t
\t-1\t
EOF
"""


def load(folder, name, text, **options):
    data = text.encode()
    (folder / name).write_bytes(gzip.compress(data) if name.endswith(".gz") else data)
    return cspbench.load(folder / name, **options)


@pytest.mark.parametrize("name", ["a.xpress", "A.XPRESS.gz"])
def test_a_school_bus_file_brings_its_seats_and_radius_but_no_limit_on_vehicles(tmp_path, name):
    result = cspbench.solve(load(tmp_path, name, XPRESS))
    assert (result.ub, sorted(result.rounds), result.loads) == (29, [[0, 1], [0, 2]], [2, 2])


def test_options_go_before_what_a_file_brings(tmp_path):
    result = cspbench.solve(load(tmp_path, "a.xpress", XPRESS, capacity=4))
    assert result.ub == pytest.approx(4 + 10.5 + (16 + 10.5**2) ** 0.5, abs=1e-3)
    assert cspbench.solve(load(tmp_path, "a.vrp", CVRP, capacity=15)).loads == [15]


def test_in_a_cvrp_each_stop_serves_only_itself(tmp_path):
    result = cspbench.solve(load(tmp_path, "a.vrp", CVRP))
    assert (result.ub, sorted(result.loads)) == (16, [6, 9])
    assert sorted(map(sorted, result.rounds)) == [[1, 2], [2, 3, 4]]


def test_a_cvrps_further_limits_apply(tmp_path):
    text = CVRP.replace("CAPACITY", "VEHICLES : 3\nDISTANCE : 11\nSERVICE_TIME : 0\nCAPACITY")
    instance = load(tmp_path, "a.vrp", text)
    assert (instance.vehicles, instance.max_cost) == (3, 11)


@pytest.mark.parametrize(
    ("name", "old", "new", "fault"),
    [
        ("a.xpress", "2 4 1 2 5", "2 4 2 5", "line 1: expected the numbers of stops, pupils"),
        ("a.xpress", "2 4 1", "2.5 4 1", "line 1: expected the numbers of stops, pupils"),
        ("a.xpress", "2 4 1", "2 5 1", "line 1: .* are 8 points, but there are 7"),
        ("a.xpress", "2 4 1", "2 3 1", "line 1: .* are 6 points, but there are more"),
        ("a.xpress", "1 2 5", "1 0 5", "line 1: the seats must be above 0"),
        ("a.xpress", "\n5 1", "\n5", "line 6: expected x and y"),
        ("a.xpress", "\n5 1", "\n5 north", "line 6: .*'north'"),
        ("a.vrp", "CAPACITY", "SEATS", "CAPACITY is missing"),
        ("a.vrp", "\t10", "0", "line 5: CAPACITY must be above 0"),
        ("a.vrp", "CAPACITY", "SERVICE_TIME : 9\nCAPACITY", "line 5: SERVICE_TIME is not"),
        ("a.vrp", "3 4\n", "", "vertex 3 has no demand"),
        ("a.vrp", "\t2\t", "2 1", "DEPOT_SECTION must name one vertex"),
        ("a.vrp", "EOF", "TIME_WINDOW_SECTION\n1 0 9", "TIME_WINDOW_SECTION is not supported"),
    ],
)
def test_each_fault_is_refused_with_its_place(tmp_path, name, old, new, fault):
    text = (CVRP if name == "a.vrp" else XPRESS).replace(old, new)
    with pytest.raises(cspbench.InputError, match=fault):
        load(tmp_path, name, text)
