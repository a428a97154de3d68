"""What the runner asks of a place that runs jobs, and that place on this machine."""

import contextlib
import queue
import warnings
from collections import deque
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from typing import Protocol

from cspbench.execution.local.slot import Slot
from cspbench.experiment.job import Ending, Job
from cspbench.result import Result

TICK_SECONDS = 0.1
_MOST_ATTEMPTS = 3

# A job with its bounds so far or its ending. None only says that time has passed.
Update = tuple[Job, Result | Ending] | None


class Executor(Protocol):
    @property
    def slots(self) -> int:
        """How many runs it makes at once."""

    def execute(
        self, jobs: Sequence[Job], should_stop: Callable[[], bool]
    ) -> Generator[Update, None, None]:
        """Run the jobs. After a stop, those that were running end as interrupted.

        Closing the generator ends every run.
        """


@dataclass(frozen=True)
class LocalExecutor:
    slots: int

    def execute(
        self, jobs: Sequence[Job], should_stop: Callable[[], bool]
    ) -> Generator[Update, None, None]:
        waiting = deque(jobs)
        updates: queue.SimpleQueue[Update] = queue.SimpleQueue()
        abandoned = False

        def is_over() -> bool:
            return abandoned or should_stop()

        with ThreadPoolExecutor(self.slots) as pool:
            slots = [
                pool.submit(_work_through, waiting, updates, is_over)
                for _ in range(min(self.slots, len(jobs)))
            ]
            try:
                while not (all(slot.done() for slot in slots) and updates.empty()):
                    abandoned = any(slot.done() and slot.exception() for slot in slots)
                    update = None
                    with contextlib.suppress(queue.Empty):
                        update = updates.get(timeout=TICK_SECONDS)
                    yield update
            finally:
                abandoned = True
        for slot in slots:
            slot.result()


def _work_through(
    waiting: deque[Job], updates: queue.SimpleQueue[Update], should_stop: Callable[[], bool]
) -> None:
    def tell(job: Job, news: Result | Ending) -> None:
        updates.put((job, news))

    with contextlib.closing(Slot()) as slot:
        while not should_stop():
            try:
                job = waiting.popleft()
            except IndexError:
                return
            if ending := _give_its_time(slot, job, partial(tell, job), should_stop):
                tell(job, ending)


def _give_its_time(
    slot: Slot, job: Job, on_progress: Callable[[Result], None], should_stop: Callable[[], bool]
) -> Ending | None:
    ending = slot.run(job, on_progress, should_stop)
    for _ in range(_MOST_ATTEMPTS - 1):
        if ending is None or not ending.was_paused or should_stop():
            break
        warnings.warn(f"{job.label}: {ending.record.error}, so it is run again", stacklevel=2)
        ending = slot.run(job, on_progress, should_stop) or ending
    return ending
