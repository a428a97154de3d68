"""The pool's decisions over hours, on a clock and a batch system that the test moves."""

import time

import pytest

from cspbench.errors import CheckError
from cspbench.execution.cluster.batch.commands import CommandError, NoAnswerError, Standing
from cspbench.execution.cluster.batch.pool import Demand, Pool

HOUR = 3600


class World:
    """A job's id is its worker's name."""

    def __init__(self, monkeypatch, jobs, answers=True):
        self.now = 1000.0
        monkeypatch.setattr(time, "monotonic", lambda: self.now)
        self.jobs, self.connected, self.said = {}, set(), []
        self.questions, self.down, self.answers = 0, False, answers
        demand = Demand(name="cspbench", jobs=jobs, walltime=3 * HOUR, time_limit=HOUR)
        self.pool = Pool(self, self, demand, self.said.append)
        self.pool.fill(runs_left=9)

    def wait(self, seconds, busy=()):
        for _ in range(seconds):
            self.now += 1
            self.pool.review(busy, runs_left=9)

    def start(self, name, seconds_left=3 * HOUR):
        self.jobs[name] = Standing("running", seconds_left=seconds_left, may_lag=True)
        self.connected.add(name)

    def queued(self):
        return [name for name, standing in self.jobs.items() if standing.phase == "queued"]

    def submit(self, script, name):
        self._answer()
        self.jobs[name] = Standing("queued", "Priority")
        if not self.answers:
            raise NoAnswerError("timed out")
        return name

    def find(self, name):
        self._answer()
        return name if name in self.jobs else None

    def standings(self, ids):
        self.questions += 1
        self._answer()
        return self.jobs

    def cancel(self, ids):
        self.jobs.update(dict.fromkeys(ids, Standing("ended")))
        self.connected -= set(ids)

    def log(self, job_id):
        return None

    def script_for(self, name):
        return name

    def keep_open(self):
        pass

    def worker_names(self):
        return set(self.connected)

    def _answer(self):
        if self.down:
            raise CommandError("no controller")


def test_a_long_wait_is_said_once_and_asks_little(monkeypatch):
    world = World(monkeypatch, jobs=2)
    world.wait(4 * HOUR)
    assert world.said == ["batch jobs: 0 running, 2 queued (Priority)"]
    assert world.questions < 4 * HOUR / 29
    world.start("cspbench-2")
    world.wait(1)
    assert world.pool.vacancies([]) == ["cspbench-2"]


def test_a_job_short_of_time_ends_its_run_and_gets_no_other(monkeypatch):
    world = World(monkeypatch, jobs=1)
    world.start("cspbench-1")
    world.wait(2 * HOUR - 130)
    assert world.pool.vacancies([]) == ["cspbench-1"]
    world.wait(20, busy=["cspbench-1"])
    assert (world.pool.vacancies([]), world.connected) == ([], {"cspbench-1"})
    world.wait(1)
    assert (world.queued(), world.connected) == (["cspbench-2"], set())


def test_failing_jobs_end_the_experiment_only_when_no_other_is_left(monkeypatch):
    world = World(monkeypatch, jobs=2)
    world.start("cspbench-1")

    def let_four_fail():
        for _ in range(4):
            [name] = world.queued()
            world.cancel([name])
            world.wait(30)

    with pytest.warns(UserWarning, match="before its worker connected") as said:
        let_four_fail()
    assert "one job fewer" in str(said[-1].message)
    assert (world.pool.slots, world.pool.vacancies([]), world.queued()) == (1, ["cspbench-1"], [])
    world.wait(2 * HOUR)
    with pytest.warns(UserWarning, match="replacing"), pytest.raises(CheckError, match="4 failed"):
        let_four_fail()


def test_the_walltime_is_kept_while_the_batch_system_is_down(monkeypatch):
    world = World(monkeypatch, jobs=1)
    world.start("cspbench-1")
    world.down = True
    with pytest.warns(UserWarning, match="no controller"):
        world.wait(HOUR)
    assert world.pool.vacancies([]) == ["cspbench-1"]
    with pytest.warns(UserWarning, match="no controller"):
        world.wait(HOUR)
    assert (world.pool.vacancies([]), world.queued()) == ([], [])
    world.down = False
    world.wait(60)
    assert len(world.queued()) == 1


def test_a_suspended_job_gets_no_run_and_loses_no_time(monkeypatch):
    world = World(monkeypatch, jobs=1)
    world.start("cspbench-1")
    world.wait(1)
    world.jobs["cspbench-1"] = Standing("suspended", seconds_left=3 * HOUR, may_lag=True)
    world.wait(5 * HOUR)
    assert (world.pool.vacancies([]), world.said[-1]) == ([], "batch jobs: 0 running, 1 suspended")
    world.start("cspbench-1")
    world.wait(HOUR)
    assert (world.pool.vacancies([]), world.queued()) == (["cspbench-1"], [])


def test_suspensions_between_two_questions_cost_no_time_where_the_count_is_exact(monkeypatch):
    world = World(monkeypatch, jobs=1)
    world.connected.add("cspbench-1")
    for minutes in range(180):
        world.jobs["cspbench-1"] = Standing("running", seconds_left=3 * HOUR - 30 * minutes)
        world.wait(60)
    assert (world.pool.vacancies([]), world.queued()) == (["cspbench-1"], [])


def test_a_job_that_was_queued_without_an_answer_is_used(monkeypatch):
    world = World(monkeypatch, jobs=2, answers=False)
    world.start("cspbench-2")
    world.wait(1)
    assert (world.pool.vacancies([]), world.queued()) == (["cspbench-2"], ["cspbench-1"])


@pytest.mark.parametrize("then", ["used", "cancelled", "named"])
def test_a_job_that_turns_up_late_is_not_left_behind(monkeypatch, then):
    world = World(monkeypatch, jobs=1)
    world.start("cspbench-1", seconds_left=HOUR + 60)
    world.answers, world.find = False, lambda name: None
    with pytest.warns(UserWarning, match="got no answer: timed out"):
        world.wait(60)
    if then == "named":
        with pytest.warns(UserWarning, match="cspbench-2 turns up, cancel it"):
            world.pool.close()
        return
    del world.find
    if then == "used":
        world.wait(600)
        assert world.queued() == ["cspbench-2"]
    world.pool.close()
    assert world.queued() == []
