"""The script of a batch job, as dask-jobqueue writes it."""

import math
import shlex
import sys
from pathlib import Path
from typing import Any

from dask_jobqueue.pbs import PBSJob
from dask_jobqueue.slurm import SLURMJob

from cspbench.execution.cluster.batch import without_http, worker
from cspbench.experiment.config import BatchSystem

JOB_CLASSES: dict[str, Any] = {"slurm": SLURMJob, "pbs": PBSJob}


def job_script(batch: BatchSystem, cores: int, scheduler: str, key_file: Path, name: str) -> str:
    minutes, seconds = divmod(math.ceil(batch.walltime), 60)
    key = shlex.quote(str(key_file))  # dask-jobqueue quotes nothing.
    job = JOB_CLASSES[batch.system](
        scheduler,
        name,
        job_name=name,
        cores=cores,
        processes=1,
        memory=f"{math.ceil(batch.memory_mb)}MiB",
        walltime=f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}",
        queue=batch.queue,
        account=batch.account,
        job_extra_directives=list(batch.directives),
        job_script_prologue=list(batch.setup),
        python=shlex.quote(sys.executable),
        worker_command=worker.__name__,
        interface=batch.worker_interface or batch.interface,
        protocol="tls",
        worker_extra_args=[
            "--no-nanny",
            *("--tls-ca-file", key, "--tls-cert", key, "--tls-key", key),
            *("--no-dashboard", "--worker-class", f"{without_http.__name__}.WorkerWithoutHttp"),
        ],
    )
    return str(job.job_script())
