import re
import subprocess
import sys

import pytest

from cspbench.errors import InputError
from cspbench.mip.choice import (
    SOLVERS,
    choose_solver,
    load_solver,
    solver_version,
    users_parameters,
)


def test_auto_is_gurobi_where_the_licence_admits_the_model():
    assert choose_solver("auto", 2000) == "gurobi"
    assert choose_solver("SCIP", 10**6) == "scip"


def test_past_the_free_licence_auto_is_scip_and_gurobi_names_the_remedy():
    if load_solver("gurobi").refusal(10**6) is None:
        pytest.skip("this Gurobi licence has no size limit")
    assert choose_solver("auto", 2001) == "scip"
    with pytest.raises(InputError, match=r"^[^\n]*2,000 variables[^\n]*--solver scip[^\n]*$"):
        choose_solver("gurobi", 2001)


def test_without_a_licence_auto_is_scip(tmp_path, monkeypatch):
    (tmp_path / "gurobi.lic").write_text("TYPE=NODE\n")
    monkeypatch.setenv("GRB_LICENSE_FILE", str(tmp_path / "gurobi.lic"))
    assert choose_solver("auto", 10) == "scip"
    with pytest.raises(InputError, match=r"no usable licence.*--solver scip"):
        choose_solver("gurobi", 10)


@pytest.mark.filterwarnings("error")
def test_a_gurobi_env_is_named_if_it_changes_the_search(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    harmless = "# Cuts 0\nPresolve -1\nThreads 8\nSeed 4\nServerPassword 1234\nCSPriority 5\n"
    (tmp_path / "gurobi.env").write_text(harmless)
    assert (choose_solver("auto", 10), users_parameters("gurobi")) == ("gurobi", "")
    (tmp_path / "gurobi.env").write_text(harmless + "heuristics 0.5\nCuts  0\n")
    with pytest.warns(UserWarning, match=r"gurobi.env .* \(Cuts=0, Heuristics=0.5\)"):
        assert choose_solver("auto", 10) == "gurobi"
    assert choose_solver("scip", 10) == "scip"


def test_an_unknown_solver_gets_the_nearest_name():
    with pytest.raises(InputError, match="did you mean 'gurobi'"):
        choose_solver("gorubi", 10)


@pytest.mark.parametrize("name", SOLVERS)
def test_version(name):
    assert re.fullmatch(r"\d+\.\d+\.\d+", solver_version(name))


def test_no_solver_is_imported_until_it_is_chosen():
    code = "import sys, cspbench.mip.choice; print({'gurobipy', 'pyscipopt'} & {*sys.modules})"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
