"""Moved to `cspbench.reading.text`."""

from cspbench.reading.text import read_text

__all__ = ["read_text"]
