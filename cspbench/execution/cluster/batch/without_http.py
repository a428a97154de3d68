"""Dask's scheduler and worker, without their web servers.

Even with the dashboard off, those give logs and call stacks to any user of the machine, and Dask
has no setting that leaves them out.
"""

from distributed import Scheduler, Worker


class _WithoutHttp:
    def start_http_server(self, *_: object, **__: object) -> None:
        pass


class SchedulerWithoutHttp(_WithoutHttp, Scheduler):
    pass


class WorkerWithoutHttp(_WithoutHttp, Worker):
    pass
