import numpy as np
import pytest

from cspbench.instance.load import load

MATRIX = [[0, 12, 13, 14], [12, 0, 23, 24], [13, 23, 0, 34], [14, 24, 34, 0]]
LAYOUTS = {
    "FULL_MATRIX": "9999 12 13 14 12 9999\n23 24 13 23 9999 34 14 24 34 9999",
    "UPPER_ROW": "12 13 14 23 24 34",
    "LOWER_ROW": "12 13 23 14 24 34",
    "UPPER_DIAG_ROW": "0 12 13 14 0 23 24 0 34 0",
    "LOWER_DIAG_ROW": "0 12 0 13 23 0 14 24 34 0",
    "UPPER_COL": "12 13 23 14 24 34",
    "LOWER_COL": "12 13 14 23 24 34",
    "UPPER_DIAG_COL": "0 12 0 13 23 0 14 24 34 0",
    "LOWER_DIAG_COL": "0 12 13 14 0 23 24 0 34 0",
}


def explicit(layout, weights, n=4):
    head = f"DIMENSION: {n}\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {layout}"
    return f"{head}\nEDGE_WEIGHT_SECTION\n{weights}\n"


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout(save, layout):
    instance = load(save("a.tsp", explicit(layout, LAYOUTS[layout])), k=1)
    assert instance.costs.tolist() == MATRIX
    assert instance.coordinates is None


@pytest.mark.parametrize("weights", ["1.5 2 0.25", "1,5;2\n# a note\n0,25"])
def test_fractions_are_kept(save, weights):
    instance = load(save("a.tsp", explicit("UPPER_ROW", weights, n=3)), k=1)
    assert (instance.decimals, instance.costs[1].tolist()) == (2, [150, 0, 25])


@pytest.mark.parametrize("section", ["DISPLAY_DATA_SECTION", "NODE_COORD_SECTION"])
def test_points_beside_a_matrix_are_only_for_drawing(save, section):
    instance = load(save("a.tsp", explicit("UPPER_ROW", f"7\n{section}\n2 3 4\n1 0 0", n=2)), k=1)
    assert instance.costs[0, 1] == 7
    assert instance.coordinates.tolist() == [[0, 0], [3, 4]]


@pytest.mark.parametrize("between", [" ", "\n"])
def test_a_matrix_of_many_pieces(save, refusal, between):
    upper = np.random.default_rng(0).integers(1, 10**6, 400 * 399 // 2)
    weights = between.join(map(str, upper))
    instance = load(save("a.tsp", explicit("UPPER_ROW", weights, n=400)), k=1)
    assert (instance.costs[np.triu_indices(400, 1)] == upper).all()
    line = 5 + weights.count("\n")
    broken = save("a.tsp", explicit("UPPER_ROW", weights + "x", n=400))
    assert refusal(load, broken, k=1).startswith(f"a.tsp, line {line}: '{upper[-1]}x' is not")


@pytest.mark.parametrize(
    ("layout", "weights", "n", "message"),
    [
        ("UPPER_ROW", "1 2", 3, "line 4: UPPER_ROW with DIMENSION 3 needs 3 weights, but there"),
        ("UPPER_ROW", "1 2 3 4", 3, "needs 3 weights, but there are more"),
        ("UPPER_ROW", "1", 10_000, "needs 49995000 weights, but there are 1"),
        ("UPPER_ROW", "1\n1_0 2", 3, "line 6: '1_0' is not a finite number"),
        ("LOWER_ROW", "1\n2\n-3", 3, "line 7: the cost from 3 to 2 is -3"),
        ("UPPER_ROW", "1\n-2\n3", 3, "line 6: the cost from 1 to 3 is -2"),
        ("FUNCTION", "1", 2, "line 3: EDGE_WEIGHT_FORMAT 'FUNCTION' is not supported"),
    ],
)
def test_refusals(save, refusal, layout, weights, n, message):
    assert message in refusal(load, save("a.tsp", explicit(layout, weights, n)), k=1)
