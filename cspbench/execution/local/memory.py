"""A process's peak memory, as the system reports it."""

import sys
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from resource import struct_rusage  # Windows has no such module.

MB = 2**20


def peak_mb(usage: "struct_rusage") -> float:
    """macOS counts in bytes, and Linux and the BSDs in kilobytes."""
    return usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / MB
