"""Keeping a process small between two phases of its work."""

import ctypes
import sys


def return_free_memory() -> None:
    """glibc keeps what arrays have freed, and Python's small objects cannot use that."""
    if sys.platform == "linux" and hasattr(library := ctypes.CDLL(None), "malloc_trim"):
        library.malloc_trim(0)
