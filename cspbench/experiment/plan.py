"""From a config to jobs, and which of them are still to do. All input is checked here."""

import contextlib
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from cspbench.contract import Method
from cspbench.errors import InputError
from cspbench.experiment.cases import check_known, load_cases
from cspbench.experiment.config import MOST_RUNS, Config
from cspbench.experiment.job import Job
from cspbench.experiment.resume import Shelf, Stored
from cspbench.experiment.yaml_values import blaming
from cspbench.instance.model import Instance
from cspbench.methods.own.command import Command
from cspbench.methods.run import Settings
from cspbench.methods.solve import model_size, threads_for
from cspbench.methods.variants import check_applies
from cspbench.mip.choice import SOLVERS, choose_solver, users_parameters
from cspbench.records.file_names import experiment_folder
from cspbench.records.store import read_record_files


@dataclass(frozen=True, kw_only=True)
class Plan:
    """An experiment's jobs.

    Attributes:
        solver: The MIP solver of the jobs to do, if any of them takes one.
        began_on_scip: Whether the experiment has runs on SCIP, which `auto` then keeps to.
        done: The jobs for which a stored record stands.
        has_other_runs: Whether the folder has records of instances or methods that it lacks.
        false: For a job to do, the files that would stand for it if they passed their check.
    """

    folder: Path
    solver: str | None
    began_on_scip: bool
    to_do: list[Job]
    done: dict[Job, Stored]
    has_other_runs: bool = False
    false: dict[Job, list[Path]] = field(default_factory=dict)


def make_plan(config: Config, out: Path, *, whole: Config, force: bool = False) -> Plan:
    """Plan a config, which is the config `whole` with any lists from the command line."""
    _check_size(config)
    folder = experiment_folder(out, config.name)
    shelf = Shelf(read_record_files(folder))
    origins = load_cases(config, {} if force else shelf.earlier)
    instances = list(origins)
    check_known(config, origins)
    cases = [(one, choice.name) for one in instances for choice in config.methods_for(one)]
    choices = {choice.name: choice for one in instances for choice in config.methods_for(one)}
    methods = {name: (choice, choice.build()) for name, choice in choices.items()}
    for instance, name in cases:
        check_applies(methods[name][1], instance)
    threads = {name: threads_for(method, config.threads) for name, (_, method) in methods.items()}
    if config.certify and not any(method.certifies for _, method in methods.values()):
        fault = "none of these methods writes a certificate; CSP-Priced and CSP-Fleet do"
        warnings.warn(fault, stacklevel=2)
    on_mip = [method for _, method in methods.values() if method.engine is None]
    solver = _choose_solver(config, whole, on_mip, instances, shelf) if on_mip else None
    solver_parameters = users_parameters(solver) if solver else ""
    to_do, done = [], {}
    runs = (
        (*case, seed)
        for case in cases
        for seed in dict.fromkeys(choices[case[1]].seeds or config.seeds)
    )
    for instance, name, seed in runs:
        choice, method = methods[name]
        job = Job(
            experiment=config.name,
            instance=instance,
            method=choice,
            parameters=dict(method.parameters),
            settings=Settings(
                solver=str(method.engine or solver),
                seed=seed,
                time_limit=config.time_limit,
                certify=config.certify and method.certifies,
                threads=threads[choice.name],
            ),
            memory_limit_mb=config.memory_limit_mb,
            solver_parameters=None if method.engine else solver_parameters,
            origin=origins[instance],
        )
        any_solver = config.solver == "auto" and method.engine is None
        if not force and (stored := shelf.find(job, any_solver=any_solver)):
            done[job] = stored
        else:
            to_do.append(job)
    _check_code(config, to_do, shelf)
    if not any(job.settings.solver == solver for job in to_do):
        solver = None
    elif others := shelf.solvers & set(SOLVERS) - {solver}:
        warnings.warn(
            f"{folder} has runs on {others.pop()}, and the new ones are on {solver}; "
            "name one solver to have every run on it",
            stacklevel=2,
        )
    return Plan(
        folder=folder,
        solver=solver,
        began_on_scip="scip" in shelf.solvers,
        to_do=to_do,
        done=done,
        has_other_runs=not shelf.cases <= {(one.fingerprint, name) for one, name in cases},
        false=shelf.false,
    )


def _check_size(config: Config) -> None:
    instances = sum(len(source.covers_among(config.covers)) for source in config.sources)
    seeds = sum(len(choice.seeds or config.seeds) for choice in config.methods)
    if (runs := instances * (seeds or len(config.seeds))) > MOST_RUNS:
        raise InputError(f"{config.name}: {runs:,} runs, and a config may have {MOST_RUNS:,}")


def _check_code(config: Config, to_do: Iterable[Job], shelf: Shelf) -> None:
    for choice in {job.method.name: job.method for job in to_do}.values():
        name = choice.entry or choice.name
        if isinstance(choice.own, Command) and config.cluster is None:
            with blaming(name):
                choice.own.check_startable()
        if (versions := shelf.versions.get(choice.name)) and choice.version not in versions:
            warnings.warn(
                f"{name} has changed since its stored runs, which keep a column of their own",
                stacklevel=2,
            )


def _choose_solver(
    config: Config,
    whole: Config,
    methods: Sequence[Method],
    instances: Sequence[Instance],
    shelf: Shelf,
) -> str:
    """Choose for the whole experiment, so that a filtered run does not bring in another solver."""
    if config.solver != "auto":
        return choose_solver(config.solver, _largest_model(methods, instances))
    if "scip" in shelf.solvers:
        return "scip"
    graphs = list(instances)
    for source in set(whole.sources) - set(config.sources):
        with contextlib.suppress(InputError):  # It is not to be run now.
            graphs.append(next(source.instances(whole.covers)))
    return choose_solver("auto", _largest_model([*methods, *_built(whole)], graphs))


def _built(config: Config) -> list[Method]:
    return [choice.build() for choice in config.methods]


def _largest_model(methods: Iterable[Method], instances: Sequence[Instance]) -> int:
    largest = max(instances, key=lambda instance: instance.stops)
    return max(model_size(method, largest) for method in methods)
