"""A job from a command's options, and its run."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import closing
from typing import Any

from cspbench.cli.description import gist
from cspbench.cli.messages import say
from cspbench.cli.progress import LiveView, RunningJobs
from cspbench.execution.executor import LocalExecutor
from cspbench.experiment.job import Ending, Job
from cspbench.experiment.method_choice import MethodChoice
from cspbench.instance.load import is_bundled
from cspbench.instance.model import Instance
from cspbench.methods.drafting import Drafting
from cspbench.methods.registry import default_method, find_method
from cspbench.methods.solve import settings_for
from cspbench.records.record import Record
from cspbench.result import Result


def say_what_was_read(source: str, instance: Instance) -> None:
    if not is_bundled(source):
        for line in gist(instance, source):
            say(line)


def job_for(instance: Instance, options: Mapping[str, Any]) -> Job:
    named = options["method"]
    method = find_method(default_method(instance) if named is None else named)
    return Job(
        experiment="",
        instance=instance,
        method=MethodChoice(name=method.name),
        parameters=dict(method.parameters),
        settings=settings_for(
            instance,
            method,
            time_limit=options["time_limit"],
            solver=options.get("solver") or "auto",
            seed=options["seed"],
            certify=options.get("certificate") is not None,
            threads=1 if options["threads"] is None else options["threads"],
        ),
        memory_limit_mb=options["memory_limit"],
    )


def run_in_turn(
    jobs: Sequence[Job],
    view: LiveView,
    should_stop: Callable[[], bool],
    drafting: Drafting | None = None,
) -> Iterator[tuple[Job, Record]]:
    """Run each in a process of its own, so that limits are hard and no solver prints for us."""
    running = RunningJobs()
    with closing(LocalExecutor(1).execute(jobs, should_stop)) as updates:
        for update in updates:
            match update:
                case job, Ending(record):
                    yield job, record
                case job, Result() as result:
                    if job not in running.latest:
                        running = RunningJobs()
                    running.update(job, result)
                case None if drafting is not None and not running.latest:
                    drafting.advance()
                    running.draft = drafting.result
            view.draw(running.frame)
