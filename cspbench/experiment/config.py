"""What an experiment is to run, and how the command line narrows or widens that."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

from cspbench.errors import InputError, unknown_name
from cspbench.experiment.job import MethodChoice
from cspbench.experiment.sources import Cover, LoadOptions, Source, find_files
from cspbench.methods.registry import default_method, find_method, plugin_version, spellings
from cspbench.problem.model import Problem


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
    options: LoadOptions = ()
    cluster: BatchSystem | None = None

    def with_lists(
        self, *, instances: Sequence[str] = (), ks: Sequence[int] = (), methods: Sequence[str] = ()
    ) -> Self:
        """Replace the lists that are given. A name in the config keeps its meaning."""
        sources = tuple(source for text in instances for source in self._sources_called(text))
        covers = tuple(Cover(k=k) for k in ks)
        return replace(
            self,
            sources=tuple(
                replace(source, covers=()) if ks and _has_own_k(source) else source
                for source in sources or self.sources
            ),
            covers=covers or self.covers,
            methods=tuple(choose_method(name, self.methods) for name in methods) or self.methods,
        )

    def methods_for(self, problem: Problem) -> tuple[MethodChoice, ...]:
        distinct = {choice.name: choice for choice in self.methods}
        return tuple(distinct.values()) or (MethodChoice(name=default_method(problem)),)

    def _sources_called(self, text: str) -> list[Source]:
        return [source for source in self.sources if source.is_called(text)] or [
            Source(path=path, place="", decimals=self.decimals, options=self.options)
            for path in find_files(text, Path(), self.sources)
        ]


def choose_method(name: str, defined: Sequence[MethodChoice] = ()) -> MethodChoice:
    """Return a registered method, or a variant among those defined."""
    for choice in defined:
        if choice.name.casefold() == name.casefold():
            return choice
    if name.strip().casefold() not in map(str.casefold, spellings()):
        known = [*spellings(), *(choice.name for choice in defined)]
        raise InputError(unknown_name("methodology", name, known))
    found = find_method(name).name
    return MethodChoice(name=found, version=plugin_version(found))


def _has_own_k(source: Source) -> bool:
    return any(cover.k is not None for cover in source.covers)
