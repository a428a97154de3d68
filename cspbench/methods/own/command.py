"""A command that a config names: its words, its files, and what its lines mean."""

import json
import os
import re
import shlex
import shutil
import tempfile
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Self

from cspbench.contract import Context, Outcome
from cspbench.errors import CheckError, InputError, unknown_name
from cspbench.instance.model import Instance
from cspbench.methods.own.code import Code
from cspbench.methods.own.function import with_imports
from cspbench.methods.own.program import answers_of, environment_for
from cspbench.problem.answer import check_answer
from cspbench.problem.model import Problem
from cspbench.reading.source import quote
from cspbench.writing.export.plain import export_text

OUR_FIELDS = ("instance", "seed", "time_limit", "threads")

_FIELD = re.compile(r"\{(\{[A-Za-z_][\w-]*\})\}|\{([A-Za-z_][\w-]*)\}")
_SCRIPTS = {".py", ".jar", ".java", ".class", ".sh", ".jl", ".r", ".rb", ".pl", ".js", ".lua", ".m"}
_BOUND = re.compile(r"[-+]?(\d{1,30}\.?\d{0,30}|\.\d{1,30})([eE][-+]?\d{1,2})?")


@dataclass(frozen=True, kw_only=True)
class Command:
    """`words` still have their `{fields}`."""

    words: tuple[str, ...]
    code: Code
    version: str

    @classmethod
    def parse(
        cls, text: str, folder: Path, files: Iterable[Path], values: Mapping[str, Collection[Any]]
    ) -> Self:
        """`values` has, for each parameter, all that the config gives it."""
        try:
            words = [os.path.expanduser(word) for word in shlex.split(text)]  # noqa: PTH111
        except ValueError as error:
            raise InputError(f"the command cannot be split into words: {error}") from None
        _check_fields(words, values)
        if not words[0] or _fields(words[:1]):
            raise InputError("a command's first word is its program, and has no {field}")
        if "/" not in words[0] and _is_file(folder / words[0]) and not shutil.which(words[0]):
            words[0] = f"./{words[0]}"
        code = Code.read(folder, [*_programs(words, folder), *files])
        packed = {file.path for file in code.files}
        call = (Path(word).name if Path(word) in packed else word for word in words)
        return cls(words=tuple(words), code=code, version=code.version(*call))

    @property
    def is_parallel(self) -> bool:
        return "threads" in _fields(self.words)

    def check_startable(self) -> None:
        program = self.words[0]
        if "/" not in program and not shutil.which(program):
            raise InputError(f"there is no program {program!r} on the PATH")
        if "/" in program and not os.access(self.code.folder / program, os.X_OK):
            raise InputError(f"{program} is not executable; try chmod +x {shlex.quote(program)}")


class Starter:
    """Runs a command as a method. Its instance's file is written off the clock."""

    def __init__(self, name: str, command: Command) -> None:
        self._name = name
        self._command = command
        self._folder = command.code.folder
        self._file: Path | None = None

    def warm_up(self, solver: str, problem: Problem) -> None:
        """Write the file for each run anew, since the last may have spoilt it."""
        self._folder = self._command.code.place()
        if self._file is not None:
            shutil.rmtree(self._file.parent, ignore_errors=True)
        self._file = Path(tempfile.mkdtemp(), "instance.txt")
        self._file.write_text(export_text(problem), encoding="ascii")

    def run(self, problem: Problem, context: Context) -> Outcome:
        limit = int(context.time_limit) if context.time_limit % 1 == 0 else context.time_limit
        ours = str(self._file), context.seed, limit, context.threads
        values = {**context.parameters, **dict(zip(OUR_FIELDS, ours, strict=True))}
        words = [
            _FIELD.sub(lambda found: found[1] or as_word(values[found[2]]), word)
            for word in self._command.words
        ]
        environment = environment_for(context.threads)
        with answers_of(words, self._folder, environment, context.deadline) as lines:
            for line in lines:
                self._take(line, problem, context)
        return Outcome()

    def _take(self, line: str, problem: Problem, context: Context) -> None:
        keyword, *numbers = line.lower().split()
        printed = f"{self._name} printed {quote(line)}"
        if keyword == "lb":
            if len(numbers) != 1 or not _BOUND.fullmatch(numbers[0]):
                raise CheckError(f"{printed}: `lb` takes one number")
            context.report(lb=int(numbers[0]) if numbers[0].isdigit() else float(numbers[0]))
            return
        if not all(re.fullmatch(r"-?[0-9]{1,18}", number) for number in numbers):
            raise CheckError(f"{printed}: `tour` takes whole numbers between blanks")
        tour = list(map(int, numbers))
        try:
            context.report(tour=tour)
        except CheckError:
            _explain(printed, problem, tour)
            raise


def as_word(value: object) -> str:
    """Write a parameter's value for a command, or for a column's name."""
    return value if isinstance(value, str) else json.dumps(value, separators=(",", ":"))


def _explain(printed: str, problem: Problem, tour: list[int]) -> None:
    """Say what is wrong with a tour in the program's own numbers, if anything is."""
    if isinstance(problem, Instance):
        problem = replace(problem, labels=tuple(range(problem.n)))
    try:
        check_answer(problem, tour)
    except CheckError as error:
        raise CheckError(f"{printed}: {error}") from None


def _fields(words: Iterable[str]) -> set[str]:
    return {found[2] for word in words for found in _FIELD.finditer(word) if found[2]}


def _check_fields(words: list[str], values: Collection[str]) -> None:
    known = [*OUR_FIELDS, *values]
    for name in sorted(_fields(words).difference(known)):
        raise InputError(unknown_name("field", f"{{{name}}}", (f"{{{one}}}" for one in known)))
    for name in values:
        if name in OUR_FIELDS:
            raise InputError(f"{{{name}}} is the run's own; give the parameter another name")
        if name not in _fields(words):
            raise InputError(f"the command has no {{{name}}}, so that parameter would do nothing")


def _programs(words: list[str], folder: Path) -> list[Path]:
    """Return the program and its scripts. An interpreter differs by machine, and is left out."""
    scripts = [path for word in words[1:] if not _fields([word]) for path in _scripts(word, folder)]
    program = Path(words[0] if "/" in words[0] else shutil.which(words[0]) or words[0])
    is_local = "/" in words[0] and not program.is_absolute() and not (folder / program).is_symlink()
    if scripts and not is_local and program.suffix.lower() not in _SCRIPTS:
        return scripts
    if not _is_file(folder / program):
        where = f"in {folder.resolve()}" if is_local else "here"
        raise InputError(f"there is no program {words[0]!r} {where}; has it been compiled?")
    return [*(with_imports(program, folder) if program.suffix == ".py" else [program]), *scripts]


def _scripts(word: str, folder: Path) -> Iterator[Path]:
    """Return the code that an argument names. Any other file may as well be an output."""
    for path in map(Path, (*word.split(os.pathsep), f"{word}.py", f"{word}.class")):
        if not _is_file(folder / path):
            continue
        if path.suffix == ".py":
            yield from with_imports(path, folder)
        elif path.suffix == ".class":  # Any class beside it may be one that it uses.
            beside = sorted((folder / path).parent.glob("*.class"))
            yield from (path.with_name(other.name) for other in beside)
        elif path.suffix.lower() in _SCRIPTS or (not path.suffix and _is_code(folder / path)):
            yield path


def _is_code(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(4).startswith((b"#!", b"\x7fELF", b"\xcf\xfa\xed\xfe"))


def _is_file(path: Path) -> bool:
    return os.path.isfile(path)  # noqa: PTH113  (a name that is too long is no file)
