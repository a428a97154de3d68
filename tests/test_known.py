import pytest

from cspbench.errors import InputError
from cspbench.known import Described, match_known, read_known


def case(name, **options):
    content = " ".join([name, *map(str, options.values())])
    return Described(name=name, content=content, options=options, has_budget="budget" in name)


CASES = [
    case("eil51", k=7),
    case("eil51", k=9),
    case("eil51 depot=1", k=7),
    case("town r=0.5"),
    case("town r=1"),
    case("op depot=1 budget=100"),
    case("op depot=1 budget=150"),
]


@pytest.fixture
def matched(tmp_path):
    def match(text, encoding="utf-8"):
        (tmp_path / "lit.csv").write_text(text, encoding=encoding)
        found = match_known(read_known(tmp_path / "lit.csv"), CASES)
        return {content: [row.figures for row in rows] for content, rows in found.items()}

    return match


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("instance,k,ub,mean\neil51,9,159,160.5\n", "utf-8"),
        ("Table 3\n\nInstance;NC;UB;Mean;Remark\r\n;;;\r\nEIL51;9;159;160,5;x\r\n", "utf-8-sig"),
        ("instance\tk\tlb\tub\tmean\neil51\t9.0\t-\t159\t160.5\nother\t9\t1\t2\t3\n", "utf-16"),
    ],
)
def test_a_file_as_people_save_it(matched, text, encoding):
    assert matched(text, encoding) == {"eil51 9": [{"ub": 159, "mean": 160.5}]}


def test_options_tell_the_cases_apart(matched):
    text = (
        "instance,k,depot,radius,budget,ub,served\n"
        "eil51,7,,,,1\neil51,7,1,,,2\ntown,,,0.50,,3\nop,,1,,150,,4\neil51,7,2,,,5\n"
    )
    assert matched(text) == {
        "eil51 7": [{"ub": 1}],
        "eil51 depot=1 7": [{"ub": 2}],
        "town r=0.5": [{"ub": 3}],
        "op depot=1 budget=150": [{"served": 4}],
    }


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("name,best\neil51,1", "lit.csv: known values need the columns"),
        ("instance,ub,UB\neil51,1,2", "line 1: two columns are 'ub'"),
        ("instance,ub\neil51,164", "line 2: 'eil51' fits several cases; add a column 'k'"),
        ("instance,ub\ntown,164", "add a column 'radius'"),
        ("instance,k,ub\neil51,7,16x", "line 2: '16x' is not a finite number"),
        ("instance,k,ub\neil51,7,-1", "from 0 up"),
        ("instance,k,ub\neil51,7,164,5", "4 cells under 3 headings"),
        ("instance,k,ub\n,7,164", "the instance is missing"),
        ("instance,k,lb,ub\neil51,7,165,164", "lb is above ub"),
        ("instance,k,lb,best\neil51,7,165,164", "lb is above ub"),
        ("instance,k,ub,time (ticks)\neil51,7,164,1", "line 1: 'ticks' is not a unit of time"),
        ("instance,k,mean\neil51,7,165", "needs a method"),
        ("instance,budget,ub\nop,100,14", "has a budget, so its columns are 'served'"),
        ("instance,k,served\neil51,7,14", "has no budget"),
        ("instance,k,ub,method\neil51,7,165,A\neil51,7,166,A", "line 3: 'A' has a row .* line 2"),
    ],
)
def test_refusals(matched, text, cause):
    with pytest.raises(InputError, match=cause):
        matched(text)


@pytest.mark.parametrize(
    ("text", "figures"),
    [
        ("instance,k,ub,Time (min)\neil51,9,159,1.5", {"ub": 159, "seconds": 90}),
        ("instance,k,ub,Time [ms]\neil51,9,159,30", {"ub": 159, "seconds": 0.03}),
        ("instance,k,ub,Time (sec.)\neil51,9,159,2", {"ub": 159, "seconds": 2}),
        ("Instance,NC,Best,Avg,Best (%)\neil51,9,159,160.5,0.2", {"ub": 159, "mean": 160.5}),
        ("instance,k,ub,Mean (%)\neil51.tsp,9,159,0.9", {"ub": 159}),
    ],
)
def test_headings_and_names_as_papers_have_them(matched, text, figures):
    assert matched(text) == {"eil51 9": [figures]}


def test_the_best_under_a_budget_is_a_score(matched):
    assert matched("instance,budget,best\nop,100,14") == {"op depot=1 budget=100": [{"served": 14}]}
