import signal
import threading
from collections import Counter
from functools import partial

import pytest

from cspbench.fleet.progress import FinishedError
from cspbench.fleet.schedule import Schedule


def forever(schedule):
    while True:
        schedule.spend(1.0)


def order_of_steps(shares, delays):
    schedule, order = Schedule(1), []

    def work(name):
        while len(order) < 100:
            order.append(name)
            schedule.spend(1.0)
        raise FinishedError

    for name, (share, delay) in enumerate(zip(shares, delays, strict=True)):
        schedule.add(partial(work, name), partial(float, share), delay)
    schedule.run()
    return order


def test_on_one_core_the_effort_goes_by_the_shares_and_always_in_the_same_order():
    order = order_of_steps([3, 1], [0, 0])
    assert Counter(order) == {0: 75, 1: 25}
    assert order == order_of_steps([3, 1], [0, 0])


def test_a_task_waits_for_its_delay():
    assert order_of_steps([1, 1], [0, 9.5]).index(1) == 10


def test_tasks_run_together_if_there_are_cores_and_a_wide_one_runs_alone():
    schedule, both, busy, loads = Schedule(2), threading.Barrier(2), Counter(), []

    def work(name, cores):
        if cores == 1:
            both.wait()
        for _ in range(50):
            busy[name] = cores
            loads.append(sum(busy.copy().values()))
            busy[name] = 0
            schedule.spend(1.0)

    for name, cores in enumerate((1, 1, 2)):
        schedule.add(partial(work, name, cores), lambda: 1.0, cores=cores)
    schedule.run()
    assert (len(loads), max(loads)) == (150, 2)


def fail():
    raise ZeroDivisionError


def interrupt():
    signal.pthread_kill(threading.main_thread().ident, signal.SIGUSR1)


@pytest.mark.parametrize("work", [fail, interrupt])
def test_an_error_in_a_task_or_a_signal_ends_every_thread(work):
    schedule, threads = Schedule(1), threading.active_count()
    schedule.add(partial(forever, schedule), lambda: 1.0)
    schedule.add(work, lambda: 1.0, delay=5)
    before = signal.signal(signal.SIGUSR1, lambda *_: fail())
    try:
        with pytest.raises(ZeroDivisionError):
            schedule.run()
    finally:
        signal.signal(signal.SIGUSR1, before)
    assert threading.active_count() == threads
