"""Both solvers keep the interface, on the largest independent set of a graph."""

import math
import signal
import threading
import time
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

from cspbench.mip.choice import SOLVERS, load_solver
from cspbench.mip.interface import MipVerdict, Program, Row, Search, SolverError

GRAPH = nx.petersen_graph()
NODES = np.arange(len(GRAPH))
EDGE_ROWS = [Row(np.array(edge), np.ones(2), upper=1.0) for edge in GRAPH.edges]
PROGRAM = Program(costs=-np.ones(10), binary=NODES >= 0, rows=[], branch_first=NODES[:1])


class Edges:
    """Holds back the edge rows, and gives one at a time."""

    def __init__(self, cuts_fractional_points, on_call=lambda: None):
        self.cuts_fractional_points = cuts_fractional_points
        self.on_call = on_call

    def lazy_rows(self, values):
        self.on_call()
        return [row for row in EDGE_ROWS if values(row.columns).sum() > 1.001][:1]

    def cutting_planes(self, values, at_root):
        assert self.cuts_fractional_points
        return self.lazy_rows(values)


def search(**changes):
    quiet = Search(deadline=math.inf, seed=0, on_solution=id, on_progress=max)
    return replace(quiet, **changes)


@pytest.fixture(params=SOLVERS)
def solver(request):
    return load_solver(request.param)


@pytest.mark.parametrize("separation", [None, Edges(False), Edges(True)])
def test_rows_hold_whether_given_or_separated(solver, separation):
    solutions, bounds = [], []
    verdict = solver.solve(
        PROGRAM if separation else replace(PROGRAM, rows=EDGE_ROWS),
        search(
            separation=separation,
            on_solution=lambda values: solutions.append(NODES[values(NODES) > 0.5].tolist()),
            on_progress=lambda bound, nodes: bounds.append(bound),
        ),
    )
    assert verdict.optimal
    assert verdict.bound == pytest.approx(-4)
    assert max(map(len, solutions)) == 4
    assert all(GRAPH.subgraph(chosen).size() == 0 for chosen in solutions)
    assert max([verdict.root_bound, *bounds]) <= -4 + 1e-6


@pytest.mark.parametrize("fractional", [False, True])
@pytest.mark.parametrize("error", [ZeroDivisionError, MemoryError])
def test_a_callbacks_error_is_raised_and_nothing_is_reported_after_it(solver, fractional, error):
    events = []

    def fail():
        events.append("error")
        raise error

    failing = search(separation=Edges(fractional, fail), on_progress=lambda *_: events.append(""))
    with pytest.raises(error):
        solver.solve(PROGRAM, failing)
    assert events[events.index("error") :] == ["error"]


@pytest.mark.parametrize("fractional", [False, True])
def test_ctrl_c_is_a_keyboard_interrupt(solver, fractional, capfd):
    calls = []

    def press():
        calls.append(None)
        if len(calls) == 1:
            signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
            time.sleep(0.2)

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            solver.solve(PROGRAM, search(separation=Edges(fractional, press)))
    finally:
        signal.signal(signal.SIGINT, previous)
    out, err = capfd.readouterr()
    if solver.version().startswith("13."):  # Gurobi 13 says this even with its output off.
        out = out.replace("\nInterrupt request received\n", "")
    assert (out, err) == ("", "")


def test_the_deadline_ends_model_building(solver):
    endless = replace(PROGRAM, rows=iter(lambda: time.sleep(0.001) or EDGE_ROWS[0], None))
    assert solver.solve(endless, search(deadline=time.monotonic() + 0.05)) == MipVerdict()


def test_an_infeasible_program_is_an_error_and_no_bound(solver):
    infeasible = replace(PROGRAM, rows=[Row(NODES, np.ones(10), lower=11.0)])
    with pytest.raises(SolverError, match="status"):
        solver.solve(infeasible, search())
