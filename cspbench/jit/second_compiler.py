"""Compiling on a second core. numba takes one function at a time, so that needs a process."""

import os
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from numba.core import event

from cspbench.processes import usable_cores

# It ends when its standard input does, and so never outlives this process.
_SCRIPT = """
import os, threading
threading.Thread(target=lambda: (os.read(0, 1), os._exit(0)), daemon=True).start()
from {module} import {name}
{name}(*{arguments!r})
os._exit(0)
"""


@contextmanager
def meanwhile(function: Callable[..., None], *arguments: bool | str) -> Iterator[None]:
    """If the block has to compile, have another process call a function, and wait for it.

    What that compiles arrives through the cache. If it fails, the caller only has more to do.
    """
    script = _SCRIPT.format(module=function.__module__, name=function.__name__, arguments=arguments)
    starter = _Starter(script)
    try:
        with event.install_listener("numba:compile", starter):
            yield
        if starter.process is not None:
            starter.process.wait()
    finally:
        if starter.process is not None:
            with starter.process:
                starter.process.kill()


class _Starter(event.Listener):
    def __init__(self, script: str) -> None:
        self.process: subprocess.Popen[bytes] | None = None
        self._script = script
        self._is_due = usable_cores() > 1

    def on_start(self, happening: Any) -> None:
        if not self._is_due:
            return
        self._is_due = False
        paths = [str(Path(__file__).parents[2]), os.environ.get("PYTHONPATH")]
        with suppress(OSError):
            self.process = subprocess.Popen(
                [sys.executable, "-P", "-c", self._script],
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                env={**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, paths))},
            )

    def on_end(self, happening: Any) -> None:
        return None
