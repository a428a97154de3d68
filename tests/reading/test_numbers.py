import pytest

from cspbench.instance.load import load
from cspbench.reading.numbers import seconds_in

pytestmark = pytest.mark.filterwarnings("error")

MATRIX = ",a,b,c\na,0:00:00,0:03:58,{0}\nb,0:03:58,0,0:00:07\nc,{0},00:00:07,-\n"


@pytest.mark.parametrize(
    "text",
    [
        *("25:03:58.5", "25:03:58,50", "1 day, 1:03:58.500000", "1 days 01:03:58.5"),
        *("1.01:03:58.5", "PT25H03M58.5S", "P1DT1H238.5S"),
    ],
)
def test_ways_to_write_a_time(text):
    assert seconds_in(text) == 25 * 3600 + 238.5


@pytest.mark.parametrize("text", ["1:60:00", "3:58", "PT", "-0:00:01", "1:02:03 PM", "12"])
def test_what_is_no_time(text):
    assert seconds_in(text) is None


@pytest.mark.parametrize(
    "text",
    [
        MATRIX.format("25:00:01"),
        "0:00:00,0:03:58,25:00:01\n0:03:58,00:00:00,0:00:07\n25:00:01,0:00:07,0:00:00",
        "from;to;time (min)\na;b;0:03:58\na;c;25:00:01\nb;c;0:00:07",
    ],
)
def test_costs_as_times_are_seconds(save, text):
    instance = load(save("a.csv", text), 0)
    assert instance.costs.tolist() == [[0, 238, 90_001], [238, 0, 7], [90_001, 7, 0]]
    assert instance.reading.unit == "s"


@pytest.mark.parametrize(
    ("heading", "seconds"),
    [("time (mm:ss)", 1), ("MM:SS", 1), ("time_min:sec", 1), ("time [h:mm]", 60), ("[hh]:mm", 60)],
)
@pytest.mark.parametrize(
    "text",
    [
        "from,to,{}\na,b,3:58\na,c, 75:01\nb,c,00:07",
        "{},a,b,c\na,0:00,3:58,75:01\nb,3:58,0,0:07\nc,75:01,0:07,-",
    ],
)
def test_a_heading_says_what_two_parts_count(save, text, heading, seconds):
    instance = load(save("a.csv", text.format(heading)), 0)
    assert (instance.costs / seconds).tolist() == [[0, 238, 4501], [238, 0, 7], [4501, 7, 0]]
    assert instance.reading.unit == "s"


def test_visit_costs_as_times(save):
    sites = save("sites.csv", "id,visit_cost\na,0:02:00\nb,0")
    instance = load(save("a.csv", MATRIX.format("0:01:00")), 0, sites=sites)
    assert instance.visit_costs.tolist() == [120, 0, 0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (MATRIX.format("5"), "line 2: '5' is not a time as h:mm:ss, as others are"),
        (MATRIX.format("5:30"), "line 2: '5:30' may be hours and minutes, or minutes and seconds"),
        (",a,b\na,0:00,3:58\nb,3:58,0:00", "line 2: '0:00' may be hours and minutes"),
        ("from,to,time\na,b,3:58", "line 2: '3:58' may be hours and minutes"),
        ("from,to,time (h:mm:ss)\na,b,3:58", "line 2: '3:58' may be hours and minutes"),
        ("from,to,mm:ss\na,b,3:58\na,c,75:01:00", "line 3: under 'mm:ss', '75:01:00' may start"),
        ("lat,lon\n52:15:30,5:10:00", "line 2: '5:10:00' is not a finite number"),
    ],
)
def test_refusals(save, refusal, text, message):
    assert message in refusal(load, save("a.csv", text), 0)
