"""Moved to `cspbench.reading.names`."""

from cspbench.reading.names import written

__all__ = ["written"]
