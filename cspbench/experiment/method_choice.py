"""A config's method as plain data, from which any process can build it."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

from cspbench.contract import Context, Method, Outcome
from cspbench.methods.own.command import Command
from cspbench.methods.own.function import Function
from cspbench.methods.own.starter import Starter
from cspbench.methods.registry import find_method
from cspbench.problem.model import Problem


@dataclass(frozen=True, kw_only=True)
class MethodChoice:
    """One column. Building it executes nothing of a config's; the method's `warm_up` does.

    Attributes:
        entry: The name that it shares with the other columns of its grid, if it has one.
        version: What tells this state of a user's method from another.
        variant: The separators, CI and ε of a methodology that a config defines.
        own: The user's code. Beside a `variant` it is a function that finds cuts.
        parameters: The values under `with`.
        seeds: Its own, in place of the config's.
    """

    name: str
    entry: str = ""
    version: str = ""
    variant: Mapping[str, Any] | None = None
    own: Command | Function | None = None
    parameters: Mapping[str, Any] = field(default_factory=dict)
    solves: frozenset[str] = frozenset()
    parallel: bool = False
    seeds: tuple[int, ...] = ()

    @property
    def files(self) -> list[Path]:
        return [] if self.own is None else self.own.code.paths

    def build(self) -> Method:
        method = self._bare()
        return replace(
            method,
            name=self.name,
            parameters={**method.parameters, **self.parameters},
            solves=method.solves | self.solves,
            parallel=method.parallel or self.parallel,
        )

    def _bare(self) -> Method:
        if self.variant is not None:
            return self._methodology(self.variant)
        own = partial(Method, name=self.name, is_ours=False)
        if isinstance(self.own, Command):
            starter = Starter(self.name, self.own)
            return own(
                run=starter.run, warm_up=starter.warm_up, clock=starter.clock, engine="command"
            )
        if isinstance(self.own, Function):
            run, warm_up = partial(_call, self.own), partial(_load, self.own)
            return own(run=run, warm_up=warm_up, engine="function")
        return find_method(self.entry or self.name)

    def _methodology(self, separators: Mapping[str, Any]) -> Method:
        variant = partial(import_module("cspbench.paper.methodologies").variant, **separators)
        if not isinstance(function := self.own, Function):
            plain: Method = variant(self.name)
            return plain

        def warm_up(solver: str, problem: Problem) -> None:
            function.loaded  # noqa: B018
            method.warm_up(solver, problem)

        cuts = function.name, lambda *point: function.loaded(*point, **self.parameters)
        method: Method = variant(self.name, own_cuts=cuts)
        return replace(method, warm_up=warm_up)


def _load(function: Function, solver: str, problem: Problem) -> None:
    """A function has a fork server to itself, which can work in the config's folder."""
    os.chdir(function.code.place())
    function.loaded  # noqa: B018


def _call(function: Function, problem: Problem, context: Context) -> Outcome:
    outcome: Outcome = function.loaded(problem, context)
    return outcome
