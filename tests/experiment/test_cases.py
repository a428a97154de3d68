import pytest


@pytest.mark.parametrize(("name", "warns"), [("five", False), ("Uniform", False), ("fvie", True)])
def test_known_values_of_no_instance_get_a_warning(lab, name, warns):
    lab.write("literature.csv", f"instance,ub,method\n{name},80,Theirs\n")
    lab.config(instances="[five.tsp, {random: uniform, n: 5}]", known="literature.csv")
    assert ("no row is of an instance" in lab.run("--dry-run").stderr) == warns
