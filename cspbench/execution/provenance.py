"""Where a run was made, told without a host name, a user name or a path."""

import contextlib
import getpass
import platform
import re
import subprocess
import sys
from datetime import UTC, datetime
from functools import cache
from importlib import metadata
from pathlib import Path

from cspbench.mip.choice import SOLVERS, solver_version
from cspbench.records.record import Provenance
from cspbench.version import __version__

_FOLDERS_OF_A_PATH = re.compile(r"(?<![\w.])/(?:[^\s/'\"]+(?: [^\s/'\"]+)*/)*(?=[^\s/])")
_LONGEST_MESSAGE = 500


def provenance(solver_version: str, peak_memory_mb: float | None) -> Provenance:
    """Describe a run that has just ended on this machine."""
    return Provenance(
        cspbench_version=__version__,
        solver_version=solver_version,
        cpu=cpu_name(),
        date=datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ"),
        peak_memory_mb=None if peak_memory_mb is None else round(peak_memory_mb, 1),
    )


@cache
def version_of(solver: str) -> str:
    """Return the version of a MIP solver, or of the package that a method with none comes from."""
    if solver in SOLVERS:
        return solver_version(solver)
    try:
        return metadata.version(solver)
    except metadata.PackageNotFoundError:
        return "unknown"


def anonymous(message: str) -> str:
    """Fit an error message for a record that will be shared."""
    message = _FOLDERS_OF_A_PATH.sub("", " ".join(message[: 4 * _LONGEST_MESSAGE].split()))
    names = {platform.node(): "<host>"}
    with contextlib.suppress(KeyError, OSError):  # A container's user may have no name.
        names[getpass.getuser()] = "<user>"
    for name, stand_in in names.items():
        if name:
            message = re.sub(rf"\b{re.escape(name)}\b", stand_in, message)
    return message[:_LONGEST_MESSAGE]


@cache
def cpu_name() -> str:
    with contextlib.suppress(OSError, subprocess.SubprocessError):
        if sys.platform == "darwin":
            command = ["sysctl", "-n", "machdep.cpu.brand_string"]
            return subprocess.check_output(command, text=True).strip()
        if model := re.search(r"model name\s*: (.+)", Path("/proc/cpuinfo").read_text()):
            return model[1].strip()
    return platform.machine()
