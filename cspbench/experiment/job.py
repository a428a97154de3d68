"""One run to be made, and how it ended. Both travel between processes and machines."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from cspbench.experiment.method_choice import MethodChoice
from cspbench.instance.model import Instance
from cspbench.methods.run import Settings
from cspbench.records.record import Origin, Record, run_identity
from cspbench.result import Result, Status

PAUSED_SECONDS = "paused_seconds"  # a key of `Result.statistics`


@dataclass(frozen=True, eq=False, kw_only=True)
class Job:
    """All that a worker needs for a run, so that it reads no file of the user's.

    Attributes:
        solver_parameters: What a `gurobi.env` sets. The solver reads that file by itself, so a
            worker checks that it has the same. None for a run that is not stored.
    """

    experiment: str
    instance: Instance
    method: MethodChoice
    parameters: Mapping[str, Any]
    settings: Settings
    memory_limit_mb: float | None = None
    solver_parameters: str | None = None
    origin: Origin | None = None

    @property
    def stored_parameters(self) -> Mapping[str, Any]:
        """The method's parameters, with the solver's if they are not the usual."""
        stored = dict(self.parameters)
        if self.solver_parameters:
            stored[f"{self.settings.solver}.env"] = self.solver_parameters
        return stored

    @property
    def identity(self) -> str:
        return run_identity(
            fingerprint=self.instance.fingerprint,
            method=self.method.name,
            parameters=self.stored_parameters,
            solver=self.settings.solver,
            seed=self.settings.seed,
            time_limit=self.settings.time_limit,
            threads=self.settings.threads,
            method_version=self.method.version,
        )

    @property
    def label(self) -> str:
        cover = "" if self.instance.k is None else f" k={self.instance.k}"
        seed = f" seed={self.settings.seed}" if self.settings.seed else ""
        return f"{self.instance.name}{cover} {self.method.name}{seed}"

    def empty_result(self, status: Status) -> Result:
        """Return the result of a run that has found nothing."""
        return Result(
            instance=self.instance.name,
            n=self.instance.n,
            k=self.instance.k,
            method=self.method.name,
            solver=self.settings.solver,
            seed=self.settings.seed,
            status=status,
            objective=self.instance.objective.name,
            lb=None,
            ub=None,
            tour=None,
            seconds=0.0,
            threads=self.settings.threads,
            time_limit=self.settings.time_limit,
        )


@dataclass(frozen=True)
class Ending:
    """A run's record, and what it printed if that is to be kept."""

    record: Record
    log: str = ""

    @property
    def was_paused(self) -> bool:
        """Whether the run reached its limit without having had its time."""
        result = self.record.result
        return result.status == "interrupted" and PAUSED_SECONDS in result.statistics
