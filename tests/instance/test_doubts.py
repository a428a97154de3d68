"""What two readings fit is refused, and each option that the refusal names gives one of them."""

import re
import shlex

import pytest

from cspbench.cli.inspect import inspect
from cspbench.cli.options import load_instance
from cspbench.errors import InputError

pytestmark = pytest.mark.filterwarnings("error")

STOPS = "id,lon,lat\nA,5.00,52.0\nB,5.01,52.0\nC,5.02,52.0\n"
PLANE = "id,x,y\nA,0,0\nB,30,0\nC,0,40\n"
HOMES = "id,lon,lat{}\nh,5.01,52.001{}\ng,5.02,52.001{}\n"
WALKS = "home,stop,metres\nh,B,110\ng,C,120\n"
GEO = "EDGE_WEIGHT_TYPE: {}\nNODE_COORD_SECTION\n1 0.15 0.95\n2 0.35 0.75\n"
FAR = '{"code": "Ok", "durations": [[0, 1, 1], [1, 0, 1], [1, 1, 0]], "sources": [{}, {}, %s]}'


def homes(heading="", *cells):
    return HOMES.format(*(f",{cell}" * bool(heading) for cell in (heading, *cells, "", "")))


def matrix(cell):
    return f",A,B,C\nA,0,700,{cell}\nB,700,0,800\nC,{cell},800,0\n"


def cost(instance):
    return instance.in_user_units(instance.costs[0, -1])


def weights(instance):
    return instance.weights[instance.stops :].tolist()


def covered(instance):
    return int(instance.covers[:, instance.stops :].sum())


# The files, the further arguments, what tells the readings apart, and its value under each option.
CASES = {
    "nines": ({"": STOPS, "travel": matrix(9999)}, "-k 0", cost, [1500, 9999]),
    "nines in its own table": ({"": matrix(999999.0)}, "-k 0", cost, [1500, 999999]),
    "a huge number": ({"": matrix(8765432.5)}, "-k 0", cost, [1500, 8765432.5]),
    "zero": ({"": matrix(0).replace("800", "80")}, "-k 0", cost, [780, 0]),
    "minus one": ({"": matrix(-1)}, "-k 0", cost, [1500]),
    "past the limit": ({"": matrix(3 * 10**9 + 7)}, "-k 0", cost, [1500, InputError]),
    "streets": ({"": "from,to,km\na,b,1\nb,c,2\nc,d,3\nd,a,4"}, "-k 0", cost, [4, 6]),
    "streets, one of them twice": (
        {"": "from,to,km\na,b,1\nb,a,1\nb,c,2\nc,d,3\nd,a,4"},
        "-k 0",
        cost,
        [4, 6],
    ),
    "a way back": (
        {"": "from,to,km,minutes,reverse_cost\nb,c,1,5,6\nc,a,1,7,8\na,b,1,3,4\n"},
        "-k 0 --column cost=minutes",
        lambda instance: instance.costs[1, 0],
        [6, InputError],
    ),
    "labels or order": (
        {"": "id,x,y\n3,0,0\n1,1,0\n4,0,1", "travel": ",1,2,3\n1,0,5,6\n2,5,0,7\n3,6,7,0"},
        "-k 0",
        cost,
        [6],
    ),
    "a misspelt stop": (
        {"": STOPS, "homes": homes(), "reach": WALKS + "h,Cc,5"},
        "--radius 200",
        covered,
        [2],
    ),
    "a stop that the travel lacks": (
        {"": STOPS, "travel": "from,to,s\nA,B,1\nB,A,2"},
        "-k 2 --depot A --skip-unreachable",
        cost,
        [-1],
    ),
    "a stop off the map": (
        {"": STOPS, "travel": FAR % '{"location": [5.02, 52.01], "distance": 1112}'},
        "-k 0",
        cost,
        [1],
    ),
    "zeros in the reach": (
        {"": STOPS, "homes": homes(), "reach": ",A,B,C\nh,0,110,0\ng,0,0,120"},
        "--radius 200",
        covered,
        [6, 2],
    ),
    "which side has the homes": (
        {"": "x,y\n0,0\n9,0", "homes": "x,y\n0,1\n9,1", "reach": "from,to,m\n1,1,5\n1,2,5\n2,2,5"},
        "--radius 5",
        lambda instance: instance.covers[0, 2:].tolist(),
        [[True, False]],
    ),
    "degrees": ({"": "x,y\n5.123,52.123\n5.123,52.623"}, "-k 0", cost, [55.5975, 0.5]),
    "degrees, the latitude first": (
        {"": "x,y\n-31.123,115.923\n-31.623,115.923"},
        "-k 0",
        cost,
        [55.5975, 0.5],
    ),
    "a grid beside degrees": (
        {"": "x,y,lon,lat\n1000,2000,5,52\n4000,6000,5,52.5"},
        "-k 0",
        cost,
        [5000, 55.5975],
    ),
    "WKT in metres": ({"": "WKT\nPOINT (600000 6e6)\nPOINT (600030 6000040)"}, "-k 0", cost, [50]),
    "0, 0 on a map": (
        {"": "x,y\n385000,6672000\n386000,6672000\n0,0"},
        "-k 0",
        lambda instance: instance.n,
        [3],
    ),
    "swapped homes": (
        {"": STOPS, "homes": homes().replace("lon,lat", "lat,lon")},
        "--radius 0.2",
        covered,
        [2],
    ),
    "GEO": ({"": GEO.format("GEO")}, "-k 0", cost, [31.4506, 53]),
    "a tiny TSPLIB map": ({"": GEO.format("EUC_2D")}, "-k 0", cost, [0.282843, 0]),
    "a radius in metres": ({"": STOPS, "homes": homes()}, "--radius 300", covered, [2, 6]),
    "a repeated large number": (
        {"": ",A,B,C\nA,0,5000,7\nB,5000,0,5000\nC,7,5000,0"},
        "-k 1",
        lambda instance: instance.costs[0, 1],
        [InputError, 5000],
    ),
    "nines in JSON": (
        {"": PLANE, "travel": "[[0,7,9999],[7,0,8],[7,8,0]]"},
        "-k 0",
        cost,
        [15, 9999],
    ),
    "a column like a radius": (
        {"": STOPS, "homes": homes("max_distance", 0.8, 0.2)},
        "--radius 0.2",
        covered,
        [4, 2],
    ),
    "the sides of a square reply": (
        {"": "x,y\n0,0\n9,0", "homes": "x,y\n0,1\n9,1", "reach": "[[1, 2], [30, 4]]"},
        "--radius 5",
        lambda instance: instance.covers[0, 2:].tolist(),
        [[True, False], [True, True]],
    ),
    "heights of the stops alone": (
        {"": "x,y,z\n0,0,9\n3,4,1", "homes": "x,y\n0,1"},
        "-k 1",
        cost,
        [5],
    ),
    "demand": ({"": STOPS, "homes": homes("demand", 2, 1)}, "-k 2", weights, [[2, 1], [1, 1]]),
    "unknown weights": (
        {"": STOPS, "homes": homes("staff", 7, 9)},
        "-k 1 --budget 1",
        weights,
        [[7, 9], [1, 1]],
    ),
    "empty weights": ({"": STOPS, "homes": homes("people")}, "-k 1 --budget 1", weights, [[1, 1]]),
    "a home twice": (
        {"": STOPS, "homes": homes("people", 2, 3) + "g,5.02,52.001,3"},
        "-k 1 --budget 1",
        weights,
        [[2, 3, 3]],
    ),
    "yes and no": (
        {"": "x,y,visit\n0,0,yes\n3,4,no"},
        "-k 1",
        lambda instance: (instance.stops, instance.required),
        [(2, (0,))],
    ),
    "a visit that is a day": ({"": "x,y,visit\n0,0,Monday\n3,4,"}, "-k 1", cost, [5]),
    "a stop's radius": (
        {"": "x,y,radius\n0,0,5\n3,4,"},
        "--radius 1",
        lambda instance: instance.covers.sum(),
        [3, 2],
    ),
    "a cost among the sites": (
        {"": PLANE, "sites": "id,demand,cost\nA,1,5"},
        "-k 0",
        lambda instance: instance.visit_costs[0],
        [5, 0],
    ),
    "spoiled ids": (
        {"": "node,x,y\n2,0,0\n1,3,0\n1,0,4"},
        "-k 0 --depot 2",
        lambda instance: instance.depot,
        [1],
    ),
    "minutes and kilometres": (
        {"": "from,to,km\na,b,20"},
        "-k 0 --visit-cost 0.5h",
        lambda instance: (cost(instance), instance.visit_costs[0]),
        [(30, 30)],
    ),
    "a budget on a table with no unit": (
        {"": matrix(900)},
        "-k 0 --budget 2km",
        lambda instance: instance.budget,
        [2],
    ),
    "a cover's other column": (
        {"": PLANE, "cover": "vertex,other\nA,B"},
        "",
        lambda instance: instance.covers[0, 1],
        [True, False],
    ),
    "distances as a cover": (
        {"": PLANE, "cover": "from,to,km\nA,B,1\nA,C,2\nB,A,1\nB,C,3\nC,A,2\nC,B,3"},
        "",
        lambda instance: instance.covers.sum(),
        [9],
    ),
}
VALUE = r"(?:'.*?'|[\w=./]+(?<!\.)|-\d+)"
FIX = re.compile(
    rf"--(?:partial|one-way|by-order)|--column {VALUE}(?: --column {VALUE})*"
    rf"|--(?:no-road|symmetric|radius|weight|speed|decimals|max-snap|travel-unit) {VALUE}"
    r"|--distance [\w-]+"
)


def loaded(arguments):
    with inspect.make_context("inspect", list(arguments)) as context:
        return load_instance(context.params.pop("source"), context.params)


@pytest.mark.parametrize("name", CASES)
def test_each_option_that_a_refusal_names_gives_a_reading(save, refusal, name):
    files, further, telling, expected = CASES[name]
    arguments = shlex.split(further)
    for role, text in files.items():
        arguments += [f"--{role}"] * bool(role) + [str(save(f"{role or 'own'}.txt", text))]
    fixes = FIX.findall(re.split(r"; ", refusal(loaded, arguments), maxsplit=1)[1])
    assert len(fixes) == len(expected)
    for fix, value in zip(fixes, expected, strict=True):
        if value is InputError:  # The option settles the doubt, and shows a fault.
            assert fix.split()[-1] not in refusal(loaded, [*arguments, *shlex.split(fix)])
        else:
            assert telling(loaded([*arguments, *shlex.split(fix)])) == value, fix
