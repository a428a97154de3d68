"""Moved to `cspbench.instance.tours`."""

from cspbench.instance.tours import read_rounds

__all__ = ["read_rounds"]
