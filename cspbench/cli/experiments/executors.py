"""Where `cspbench run` makes its runs: here, on a Dask cluster, or through a batch system."""

import warnings
from dataclasses import replace
from functools import partial

from cspbench.cli.messages import say
from cspbench.errors import InputError
from cspbench.execution.executor import Executor, LocalExecutor
from cspbench.experiment.config import Config
from cspbench.experiment.quantities import format_duration
from cspbench.processes import usable_cores


def choose_executor(
    config: Config,
    runs: int,
    jobs: int | None,
    scheduler: str | None,
    tls_files: tuple[str | None, str | None, str | None],
) -> Executor:
    """Nothing is started or connected to until the executor is given jobs."""
    if scheduler is None and any(tls_files):
        raise InputError("the --tls options go with --scheduler")
    batch = config.cluster
    if scheduler is None and batch is None:
        if (jobs or 1) * config.threads > (cores := usable_cores()):
            threads = f" with {config.threads} threads each" if config.threads > 1 else ""
            warnings.warn(
                f"--jobs {jobs or 1}{threads} exceeds the {cores} cores here, "
                "so the times will be too long",
                stacklevel=2,
            )
        return LocalExecutor(jobs or 1)
    try:
        from cspbench.execution.cluster.batch.scheduler import batch_cluster
        from cspbench.execution.cluster.connection import Credentials, running_scheduler
        from cspbench.execution.cluster.executor import DaskExecutor
    except ModuleNotFoundError as error:
        raise InputError(f"a cluster needs {error.name}: pip install 'cspbench[cluster]'") from None
    if batch is None or scheduler is not None:
        connect = partial(running_scheduler, str(scheduler), Credentials(*tls_files), jobs)
        return DaskExecutor(connect, jobs or 1)
    if batch.walltime <= config.time_limit:
        raise InputError(
            f"cluster: the walltime of {format_duration(batch.walltime)} must exceed "
            f"a run's time limit of {format_duration(config.time_limit)}"
        )
    batch = replace(batch, jobs=max(1, min(jobs or batch.jobs, runs)))
    start = partial(batch_cluster, batch, config.time_limit, config.threads, say)
    return DaskExecutor(start, batch.jobs)
