"""When a process collects its garbage, and gives memory back."""

import ctypes
import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager

_OBJECTS_BETWEEN_COLLECTIONS = 200_000


def return_free_memory() -> None:
    """glibc keeps what arrays have freed, and Python's small objects cannot use that."""
    if sys.platform == "linux" and hasattr(library := ctypes.CDLL(None), "malloc_trim"):
        library.malloc_trim(0)


@contextmanager
def seldom_collecting() -> Iterator[None]:
    """A compiler or a proof makes many lasting objects, which each collection would search."""
    thresholds = gc.get_threshold()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)
