"""What an experiment is to run, and how the command line narrows or widens that."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

from cspbench.errors import InputError, unknown_name
from cspbench.experiment.method_choice import MethodChoice
from cspbench.experiment.paths import find_files
from cspbench.experiment.sources import Cover, LoadOptions, Source, told_apart
from cspbench.method_names import OUR_METHODS
from cspbench.methods.registry import default_method, registered_as, spellings
from cspbench.problem.model import Problem

MOST_RUNS = 1_000_000


@dataclass(frozen=True, kw_only=True)
class BatchSystem:
    """How to ask Slurm or PBS for workers."""

    system: str
    memory_mb: float
    walltime: float
    interface: str
    worker_interface: str | None = None
    jobs: int = 1
    queue: str | None = None
    account: str | None = None
    directives: tuple[str, ...] = ()
    setup: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Config:
    """An experiment: each source with each cover, method and seed.

    With no methods, each instance gets the one that `solve` would choose for it.

    Attributes:
        options: Each choice of the instance options that the config gives to all its files.
        known: The file of the values that others have published.
    """

    name: str
    sources: tuple[Source, ...]
    covers: tuple[Cover, ...] = ()
    methods: tuple[MethodChoice, ...] = ()
    seeds: tuple[int, ...] = (0,)
    time_limit: float = 3600.0
    memory_limit_mb: float | None = None
    solver: str = "auto"
    certify: bool = False
    threads: int = 1
    decimals: int | None = None
    options: tuple[LoadOptions, ...] = ((),)
    known: Path | None = None
    cluster: BatchSystem | None = None

    def with_lists(
        self,
        *,
        instances: Sequence[str] = (),
        ks: Sequence[int] = (),
        methods: Sequence[str] = (),
        folder: Path = Path(),
    ) -> Self:
        """Replace the lists that are given. A name in the config keeps its meaning."""
        sources = tuple(
            source for text in instances for source in self._sources_called(text, folder)
        )
        covers = tuple(Cover(k=k) for k in ks)
        return replace(
            self,
            sources=tuple(
                replace(source, covers=()) if ks and _has_own_k(source) else source
                for source in sources or self.sources
            ),
            covers=covers or self.covers,
            methods=tuple(one for name in methods for one in choose_methods(name, self.methods))
            or self.methods,
        )

    def methods_for(self, problem: Problem) -> tuple[MethodChoice, ...]:
        distinct = {choice.name: choice for choice in self.methods}
        return tuple(distinct.values()) or (MethodChoice(name=default_method(problem)),)

    def _sources_called(self, text: str, folder: Path) -> Sequence[Source]:
        return [source for source in self.sources if source.is_called(text, folder)] or told_apart(
            [
                Source(path=path, place="", decimals=self.decimals, options=options)
                for path in find_files(text, folder, (s.name or s.path.stem for s in self.sources))
                for options in self.options
            ]
        )


def choose_methods(name: str, defined: Sequence[MethodChoice] = ()) -> list[MethodChoice]:
    """Return a column among those defined, all those of a grid, or a registered method."""
    wanted = {name.casefold(), OUR_METHODS.get(name.strip().casefold(), name).casefold()}
    if found := [one for one in defined if wanted & {one.name.casefold(), one.entry.casefold()}]:
        return found
    if name.strip().casefold() not in map(str.casefold, spellings()):
        known = [*spellings(), *(text for one in defined for text in (one.name, one.entry) if text)]
        raise InputError(unknown_name("methodology", name, known))
    registered, version = registered_as(name)
    return [MethodChoice(name=registered, version=version)]


def _has_own_k(source: Source) -> bool:
    return any(cover.k is not None for cover in source.covers)
