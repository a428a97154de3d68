import gzip
import json
from collections import Counter

import pytest

import cspbench
from cspbench.contract import report_nothing
from cspbench.priced.districts import whole_map
from cspbench.priced.districts.division import Division
from cspbench.priced.districts.inheritance import FAMILIES, Renumbering
from cspbench.priced.incumbent import Incumbent, OutOfTimeError
from cspbench.priced.scale import Scale
from cspbench.priced.separation import separator
from cspbench.priced.tree.branching import Brancher
from cspbench.priced.tree.passes import Passes
from cspbench.proof.checker import Proved, check_certificate
from tests.oracle import general_instance, optimum

pytestmark = pytest.mark.filterwarnings("error", "ignore:.*alone covers every vertex")

OPTIMUM = 16753


def is_whole(incumbent):
    return incumbent._context.report is not report_nothing


@pytest.fixture(autouse=True)
def small_districts(monkeypatch, first_order):
    """Divide any map whose root leaves a gap, and leave one by ending that root early."""

    def end_early(passes, *rest):
        if is_whole(passes._incumbent) and passes.limits.passes > 2:  # as only at a root
            return len(passes.values) > len(passes._incumbent.tour) // 4
        return are_over(passes, *rest)

    are_over = Passes.are_over
    monkeypatch.setattr(Passes, "are_over", end_early)
    for name, value in [("_LEAST_MAP", 0), ("_FEWEST_STOPS", 25), ("_GAP_IN_A_DISTRICT", 1e-6)]:
        monkeypatch.setattr(whole_map, name, value)
    monkeypatch.setattr(Scale, "has_forks", True)
    monkeypatch.setattr(Scale, "has_combs", True)


@pytest.fixture
def no_tree(monkeypatch):
    """End the search where it would split the whole map's root."""

    def branch_in_districts(brancher, *arguments):
        if is_whole(brancher._incumbent):
            raise OutOfTimeError
        return branch(brancher, *arguments)

    branch = Brancher.branch
    monkeypatch.setattr(Brancher, "branch", branch_in_districts)


@pytest.fixture(scope="module")
def instance():
    return cspbench.load("kroC100", k=1)


def solve_and_verify(instance, **options):
    result = cspbench.solve(instance, certify=True, **options)
    assert check_certificate(instance, result.certificate) == Proved(result.lb, result.ub)
    return result, json.loads(gzip.decompress(result.certificate))


def test_districts_raise_the_bound_and_certify_it(instance, no_tree):
    result, content = solve_and_verify(instance)
    assert result.root_lb < result.lb <= OPTIMUM
    assert result.statistics["districts"] == len(content["districts"]) > 1


def test_the_tree_goes_on_once_the_districts_have_given_what_they_can(instance):
    result, content = solve_and_verify(instance)
    assert (result.status, result.lb) == ("optimal", OPTIMUM)
    assert result.statistics["districts"] > 1
    assert "districts" not in content


def test_threads_share_the_districts(instance, no_tree):
    result, _ = solve_and_verify(instance, threads=3)
    assert result.root_lb <= result.lb <= OPTIMUM
    assert result.statistics["districts"] > 1


def test_on_tiny_instances_with_sites_no_bound_passes_the_optimum(no_tree, monkeypatch):
    monkeypatch.setattr(whole_map, "_FEWEST_STOPS", 3)
    divided = 0
    for seed in range(60):
        result, content = solve_and_verify(tiny := general_instance(seed, stops=7))
        assert result.lb <= optimum(tiny), tiny.name
        divided += "districts" in content
    assert divided > 5


def test_a_search_that_is_stopped_in_a_district_certifies_what_it_reached(instance, monkeypatch):
    def count_turns(division):
        turns.append(division)
        return take_turn(division)

    def stop_later(incumbent):
        if len(turns) >= last and next(ticks, None) is None:
            raise OutOfTimeError

    take_turn, kinds = Division.take_turn, set()
    monkeypatch.setattr(Division, "take_turn", count_turns)
    monkeypatch.setattr(Incumbent, "check_clock", stop_later)
    for last in (1, 4, 8):
        turns, ticks = [], iter(range(last))
        kinds.add("districts" in solve_and_verify(instance)[1])
    assert kinds == {False, True}


def test_districts_past_the_limits_still_certify_their_roots(instance, no_tree, monkeypatch):
    monkeypatch.setattr("cspbench.proof.tree.DEEPEST_TREE", 0)
    result = cspbench.solve(instance, certify=True)
    assert result.root_lb < check_certificate(instance, result.certificate).lb < result.lb


def test_districts_whose_roots_are_past_the_limits_give_way(instance, no_tree, monkeypatch):
    monkeypatch.setattr("cspbench.proof.division._BYTES_FOR_A_COST", 1 << 30)
    result = cspbench.solve(instance, certify=True)
    assert result.root_lb == check_certificate(instance, result.certificate).lb < result.lb


def test_each_family_of_cuts_is_inherited_and_passes_the_checker(no_tree, monkeypatch):
    def count(numbers, cut):
        inherited[cut.family] += 1
        return renumber(numbers, cut)

    for name, value in [("_FOR_FORKS", 1), ("_FOR_COMBS", 1), ("_GAP_FOR_COMBS", 0)]:
        monkeypatch.setattr(separator, name, value)
    renumber, inherited = Renumbering.cut, Counter()
    monkeypatch.setattr(Renumbering, "cut", count)
    for each in (cspbench.load("kroA200", k=4), cspbench.load("kroC100", k=5, demand=2)):
        assert "districts" in solve_and_verify(each)[1]
    assert set(inherited) == set(FAMILIES)


@pytest.mark.parametrize("options", [{"open": True}, {"budget": 5000}])
def test_roads_and_budgets_are_not_divided(options, no_tree):
    result, _ = solve_and_verify(cspbench.load("kroA100", k=3, depot=1, **options))
    assert result.statistics["districts"] == 0
