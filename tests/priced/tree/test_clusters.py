import cspbench
from cspbench.priced.tree.clusters import isolated_groups


def test_groups_are_nested_and_no_larger_than_half():
    line = [0, 1, 10, 11, 100, 101, 102, 103, 104]
    costs = cspbench.Instance.from_coordinates([(x, 0) for x in line], k=0, decimals=0).costs
    assert isolated_groups(costs, 5) == {(0, 1): 9, (2, 3): 9, (0, 1, 2, 3): 89}
    assert isolated_groups(costs, 10) == {(0, 1, 2, 3): 89}
