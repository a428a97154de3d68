import pytest

from cspbench import load


def stops(save, headings, *cells):
    rows = (f"{row},{cell}" for row, cell in zip(["A,0,0", "B,3,0", "C,0,4"], cells, strict=True))
    return save("stops.csv", "\n".join([f"id,x,y,{headings}", *rows]))


@pytest.mark.parametrize(("most", "columns"), [(12, {}), (2, {"weight": "demand"})])
def test_a_demand_of_no_people_needs_no_cover(save, most, columns):
    instance = load(stops(save, "demand", most, "0.0", 1), 0, columns=columns)
    assert (instance.demands.tolist(), instance.weights.tolist()) == ([1, 0, 1], [most, 0, 1])


def test_a_weight_of_0_is_still_served(save):
    assert load(stops(save, "weight", 12, 0, 1), 0).demands.all()
    columns = {"weight": "demand", "demand": "none"}
    assert load(stops(save, "demand", 12, 0, 1), 0, columns=columns).demands.all()


@pytest.mark.parametrize("row", ["never,yes", "required,no"])
def test_a_visit_and_a_required_that_disagree(save, refusal, row):
    line = refusal(load, stops(save, "visit,required", "depot,no", row, "never,no"), 2)
    assert "line 3: the visit is" in line


def test_a_no_in_the_sites_undoes_only_required(save):
    sites = save("sites.csv", "id,required\nA,no\nB,no\nC,no\n")
    instance = load(stops(save, "visit", "depot", "required", "never"), 2, sites=sites)
    assert (instance.required, instance.depot, instance.stops) == ((0,), 0, 2)


@pytest.mark.parametrize("heading", ["Not required", "never", "Do not visit"])
def test_yes_and_no_under_a_heading_near_ours(save, refusal, heading):
    path = stops(save, heading, "", "yes", "no")
    assert refusal(load, path, 2).endswith("visit in its place, or give --column visit=none")
    instance = load(path, 2, columns={"visit": "none"})
    assert (instance.required, instance.stops) == ((), 3)


def test_a_status_of_only_required(save, refusal):
    path = stops(save, "status", "", "Required", "")
    line = refusal(load, path, 2)
    assert "--column visit=status" in line
    assert "--column visit=none" in line
    assert load(path, 2, columns={"visit": "status"}).required == (1,)
    assert load(path, 2, columns={"visit": "none"}).required == ()


def test_a_visit_cost_in_minutes_and_seconds(save):
    path = stops(save, "visit_cost (mm:ss)", "0:00", "3:58", "1:00")
    instance = load(path, 0, travel_unit="s", decimals=0)
    assert instance.visit_costs.tolist() == [0, 238, 60]
