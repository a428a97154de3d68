"""A Python function that a config names, as `ils.py:solve` or as `package.module:solve`."""

import ast
import os
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from importlib import import_module, metadata
from pathlib import Path
from types import ModuleType
from typing import Any, Self

from cspbench.errors import InputError, unknown_name
from cspbench.methods.own.code import Code


@dataclass(frozen=True, kw_only=True)
class Function:
    """Its source is parsed when the config is read, and executed only by `loaded`.

    Attributes:
        module: A script's path, or the name of an installed module.
        attributes: Those that the script sets to True, as in `solve.budget = True`.
    """

    module: Path | str
    name: str
    code: Code
    version: str
    attributes: frozenset[str] = frozenset()

    @classmethod
    def parse(cls, text: str, folder: Path, files: Iterable[Path]) -> Self:
        module, _, name = (part.strip() for part in text.rpartition(":"))
        if not module or not name.isidentifier():
            raise InputError(f"write a file and a function, as in ils.py:solve, not {text!r}")
        script = Path(os.path.expanduser(module))  # noqa: PTH111
        if script.suffix != ".py":
            script = Path(module.replace(".", "/") + ".py")
        if os.path.isfile(folder / script):  # noqa: PTH113  (a name that is too long is no file)
            tree = _parse(folder / script)
            _check_defined(name, tree, script)
            code = Code.read(folder, [*with_imports(script, folder), *files])
            return cls(
                module=script,
                name=name,
                code=code,
                version=code.version(script.name, name),
                attributes=frozenset(_true_attributes(name, tree)),
            )
        packages = metadata.packages_distributions().get(module.split(".")[0])
        if module.endswith(".py") or not packages:
            raise InputError(f"no file {str(folder / script)!r}")
        code = Code.read(folder, files)
        version = f"{metadata.version(packages[0])}+{code.version(module, name)}"
        return cls(module=module, name=name, code=code, version=version)

    @cached_property
    def loaded(self) -> Callable[..., Any]:
        module = import_module(self.module) if isinstance(self.module, str) else self._execute()
        function: Callable[..., Any] = getattr(module, self.name)
        return function

    def _execute(self) -> ModuleType:
        """Compile the source itself: a cached .pyc goes by a file's time, and may be stale."""
        path = self.code.place() / self.module
        sys.path.insert(0, str(path.parent))
        sys.dont_write_bytecode = True
        module = ModuleType(f"_{path.stem}" if path.stem in sys.modules else path.stem)
        module.__file__ = str(path)
        sys.modules[module.__name__] = module
        exec(compile(path.read_bytes(), path, "exec"), vars(module))
        return module


def with_imports(script: Path, folder: Path) -> list[Path]:
    """Return a script, and the modules beside it that it imports, however indirectly."""
    found = [script]
    for path in found:
        with suppress(InputError):  # Another interpreter may understand it.
            for module in _imported(_parse(folder / path), script.parent, path.parent):
                candidates = module.with_name(f"{module.name}.py"), module / "__init__.py"
                found += [
                    one for one in candidates if one not in found and (folder / one).is_file()
                ]
    return found


def _imported(tree: ast.Module, top: Path, package: Path) -> Iterator[Path]:
    for node in ast.walk(tree):
        if isinstance(node, ast.Import | ast.ImportFrom):
            base, prefix = top, ""
            if isinstance(node, ast.ImportFrom):
                base = top if node.level == 0 else package.joinpath(*[".."] * (node.level - 1))
                prefix = f"{node.module}." if node.module else ""
            for parts in ((prefix + alias.name).split(".") for alias in node.names):
                paths = (base.joinpath(*parts[: end + 1]) for end in range(len(parts)))
                yield from (Path(os.path.normpath(path)) for path in paths)


def _parse(path: Path) -> ast.Module:
    try:
        return ast.parse(path.read_bytes())
    except SyntaxError as error:
        raise InputError(f"{path}, line {error.lineno or 1}: {error.msg}") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: not Python: {error}") from None


def _check_defined(name: str, tree: ast.Module, script: Path) -> None:
    nodes = list(ast.walk(tree))
    defined = {node.name for node in nodes if isinstance(node, ast.FunctionDef | ast.ClassDef)}
    others = {node.id for node in nodes if isinstance(node, ast.Name)}
    others |= {node.asname or node.name for node in nodes if isinstance(node, ast.alias)}
    if not {name, "*"} & (defined | others):
        raise InputError(f"{script}: {unknown_name('function', name, defined)}")


def _true_attributes(name: str, tree: ast.Module) -> Iterator[str]:
    for node in tree.body:
        if isinstance(node, ast.Assign) and ast.unparse(node.value) == "True":
            targets = (ast.unparse(target).partition(".") for target in node.targets)
            yield from (attribute for owner, _, attribute in targets if owner == name)
