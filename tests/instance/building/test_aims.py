import pytest

from cspbench.instance.load import load
from cspbench.instance.model import Instance

pytestmark = pytest.mark.filterwarnings("error")

POINTS = "id,x,y\na,0,0\nb,3,0\nc,0,4\n"
OPLIB = """TYPE : OP\nDIMENSION : 3\nCOST_LIMIT : 7\nEDGE_WEIGHT_TYPE : EUC_2D
NODE_COORD_SECTION\n1 0 0\n2 3 0\n3 0 4
NODE_SCORE_SECTION\n1 5\n2 0\n3 8\nDEPOT_SECTION\n2\n-1\nEOF"""


def triangle(**options):
    rule = {} if "cover" in options else {"k": 0}
    return Instance.from_coordinates([(0, 0), (3, 0), (0, 4)], **rule, **options)


@pytest.mark.parametrize(
    ("limit", "decimals", "units"),
    [(1327.1, 1, 13271), (16.58, 2, 1658), (16.589, 2, 1658), (8.2, 2, 820), (1e300, 0, 10**15)],
)
def test_a_limit_is_rounded_down_as_it_is_written(limit, decimals, units):
    assert triangle(budget=limit, decimals=decimals).budget == units
    assert triangle(max_cost=limit, decimals=decimals, depot=0).max_cost == units


def weighted(weights, **options):
    return triangle(sites={v: {"weight": weight} for v, weight in enumerate(weights)}, **options)


@pytest.mark.parametrize(
    ("weights", "whole", "decimals"),
    [
        ([2, 0, None], [2, 0, 1], 0),
        ([0.25, 1.1, 3], [25, 110, 300], 2),
        ([4e9, 2e9, 0], [4e8, 2e8, 0], -1),
    ],
)
def test_weights_become_whole(weights, whole, decimals):
    instance = weighted(weights, budget=1)
    assert (instance.weights.tolist(), instance.weight_decimals) == (whole, decimals)


def test_weights_that_do_not_fit_are_rounded():
    assert weighted([1 / 3, 500, 1], budget=1).weights.tolist() == [333333, 5e8, 1e6]


@pytest.mark.parametrize(
    ("sites", "message"),
    [
        ("id,demand,weight\na,1,12 kg", "line 2: '12 kg' is not a finite number"),
        (
            "id,demand,score\nb,1,4\na,1,-2",
            "line 3: the weight of 'a' must be a finite number",
        ),
    ],
)
def test_a_bad_weight_only_matters_under_a_budget(save, refusal, sites, message):
    options = {"k": 0, "sites": save("sites.csv", sites)}
    assert load(save("a.csv", POINTS), **options).weights.tolist() == [1, 1, 1]
    assert message in refusal(load, save("a.csv", POINTS), budget=5, **options)


def test_the_column_of_weights(save, refusal):
    def weights(sites, **options):
        instance = load(save("a.csv", POINTS), 0, sites=save("s.csv", sites), budget=5, **options)
        return instance.weights.tolist()

    assert weights("id,Population\nb,7") == weights("id,score,weight\nb,2,7") == [1, 7, 1]
    assert weights("id,demand\nb,7", columns={"weight": "demand"}) == [1, 7, 1]
    assert "as with --column weight=people" in refusal(weights, "id,people,score\nb,1,2")
    assert load(save("a.csv", "x,y,people\n0,0,2\n3,4,5"), 0, budget=5).weights.tolist() == [2, 5]


def test_an_oplib_file_brings_what_the_user_does_not_say(save):
    instance = load(save("a.oplib", OPLIB))
    assert (instance.k, instance.budget, instance.depot) == (0, 7, 1)
    assert instance.weights.tolist() == [5, 0, 8]
    other = load(save("a.oplib", OPLIB), radius=3, budget=9, depot=3)
    assert (other.k, other.budget, other.required) == (None, 9, (2,))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("COST_LIMIT : 7\n", "", "COST_LIMIT is missing"),
        (": 7", ": -7", "line 3: COST_LIMIT must be finite and not negative"),
        ("3 8\n", "", "vertex 3 has no score"),
        ("3 8", "1 8", "line 12: vertex 1 has a score already"),
        ("3 8", "3 -8", "line 12: the score of vertex 3 must be finite and not negative"),
        ("2\n-1", "2 3\n-1", "DEPOT_SECTION must name one vertex"),
        (": OP", ": TSP", "NODE_SCORE_SECTION is not supported"),
    ],
)
def test_a_damaged_oplib_file(save, refusal, old, new, message):
    assert message in refusal(load, save("a.oplib", OPLIB.replace(old, new)), k=0)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"end": 1}, "--end needs a --depot"),
        ({"open": True}, "--open needs a --depot"),
        ({"depot": 0, "end": 1, "open": True}, "give --end or --open, not both"),
        ({"depot": 0, "end": 7}, "unknown end '7'"),
        ({"depot": 0, "vehicles": 2}, "--vehicles needs a limit on a round"),
        ({"budget": 5, "cover": {}, "exactly_once": True}, "a budget cannot go with --exactly"),
        ({"budget": -1}, "the budget must be a finite number that is not negative"),
        ({"max_stops": 2}, "--max-stops plans several rounds, which need a --depot"),
        ({"depot": 0, "max_stops": 0}, "max_stops must be a whole number from 1"),
        ({"depot": 0, "max_cost": 9, "budget": 5}, "cannot go with a budget"),
        ({"depot": 0, "max_cost": 9, "open": True}, "cannot go with --open"),
        ({"depot": [0, 1], "max_stops": 1}, "from one depot, not from 0, 1"),
        ({"depot": 0, "capacity": 5, "demand": 2}, "a demand above 1 cannot go with --capacity"),
        ({"depot": 0, "capacity": 0}, "--capacity must be above 0"),
        ({"depot": 0, "max_stops": 1, "cover": {}, "exactly_once": True}, "go with clusters"),
        (
            {
                "depot": 0,
                "sites": {v: {"visit": "required"} for v in (1, 2)},
                "max_stops": 1,
                "vehicles": 1,
            },
            "cannot visit the 2 required stops",
        ),
    ],
)
def test_refusals(refusal, options, message):
    assert message in refusal(triangle, **options)
