"""A command that a config names: its words and its files."""

import json
import os
import re
import shlex
import shutil
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from cspbench.errors import InputError, unknown_name
from cspbench.methods.own.code import Code
from cspbench.methods.own.function import with_imports

OUR_FIELDS = ("instance", "seed", "time_limit", "threads")

_FIELD = re.compile(r"\{(\{[A-Za-z_][\w-]*\})\}|\{([A-Za-z_][\w-]*)\}")
_SCRIPTS = {".py", ".jar", ".java", ".class", ".sh", ".jl", ".r", ".rb", ".pl", ".js", ".lua", ".m"}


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

    def filled(self, values: Mapping[str, object]) -> list[str]:
        return [
            _FIELD.sub(lambda found: found[1] or as_word(values[found[2]]), word)
            for word in self.words
        ]

    def check_startable(self) -> None:
        program = self.words[0]
        if "/" not in program and not shutil.which(program):
            raise InputError(f"there is no program {program!r} on the PATH")
        if "/" in program and not os.access(self.code.folder / program, os.X_OK):
            raise InputError(f"{program} is not executable; try chmod +x {shlex.quote(program)}")


def as_word(value: object) -> str:
    """Write a parameter's value for a command, or for a column's name."""
    return value if isinstance(value, str) else json.dumps(value, separators=(",", ":"))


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
