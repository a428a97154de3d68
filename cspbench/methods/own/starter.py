"""A command as a method: the file that its program is given, and what the program's lines mean."""

import re
import shutil
import tempfile
import time
from dataclasses import replace
from pathlib import Path

from cspbench.contract import Context, Outcome
from cspbench.errors import CheckError
from cspbench.instance.model import Instance
from cspbench.methods.own.command import OUR_FIELDS, Command
from cspbench.methods.own.program import UsersProgram, environment_for
from cspbench.problem.answer import check_answer
from cspbench.problem.model import Problem
from cspbench.reading.source import quote
from cspbench.writing.export.plain import export_text

_TOUR = re.compile(r"tour(?:\s+-?\d{1,18})*+\s*", re.ASCII | re.IGNORECASE)
_BOUND = re.compile(r"[-+]?(\d{1,30}\.?\d{0,30}|\.\d{1,30})([eE][-+]?\d{1,2})?", re.ASCII)


class Starter:
    """Runs a command as a method. Its instance's file is written off the clock."""

    def __init__(self, name: str, command: Command) -> None:
        self._name = name
        self._command = command
        self._folder = command.code.folder
        self._file: Path | None = None
        self._program: UsersProgram | None = None

    def warm_up(self, solver: str, problem: Problem) -> None:
        """Write the file for each run anew, since the last may have spoilt it."""
        self._folder, self._program = self._command.code.place(), None
        if self._file is not None:
            shutil.rmtree(self._file.parent, ignore_errors=True)
        self._file = Path(tempfile.mkdtemp(), "instance.txt")
        self._file.write_text(export_text(problem), encoding="ascii")

    def run(self, problem: Problem, context: Context) -> Outcome:
        limit = int(context.time_limit) if context.time_limit % 1 == 0 else context.time_limit
        ours = str(self._file), context.seed, limit, context.threads
        values = {**context.parameters, **dict(zip(OUR_FIELDS, ours, strict=True))}
        words, environment = self._command.filled(values), environment_for(context.threads)
        with UsersProgram(words, self._folder, environment, context.deadline) as self._program:
            for line in self._program.answers():
                self._take(line, problem, context)
        return Outcome()

    def clock(self) -> float:
        return time.monotonic() if self._program is None else self._program.clock

    def _take(self, line: str, problem: Problem, context: Context) -> None:
        keyword, *numbers = line.lower().split()
        printed = f"{self._name} printed {quote(line)}"
        if keyword == "lb":
            if len(numbers) != 1 or not _BOUND.fullmatch(numbers[0]):
                raise CheckError(f"{printed}: `lb` takes one number")
            context.report(lb=int(numbers[0]) if numbers[0].isdigit() else float(numbers[0]))
            return
        if not _TOUR.fullmatch(line):
            raise CheckError(f"{printed}: `tour` takes whole numbers between blanks")
        tour = list(map(int, numbers))
        try:
            context.report(tour=tour)
        except CheckError:
            _explain(printed, problem, tour)
            raise


def _explain(printed: str, problem: Problem, tour: list[int]) -> None:
    """Say what is wrong with a tour in the program's own numbers, if anything is."""
    if isinstance(problem, Instance):
        problem = replace(problem, labels=tuple(range(problem.n)))
    try:
        check_answer(problem, tour)
    except CheckError as error:
        raise CheckError(f"{printed}: {error}") from None
