"""A config's `known`: a table of the values that others have published, and the cases they are of.

Only `run`, to refuse a bad file early, and the reports read it. No method sees it.
"""

from cspbench.known.matching import Described, match_known
from cspbench.known.values import KnownValue, read_known

__all__ = ["KNOWN_FILE", "Described", "KnownValue", "match_known", "read_known"]

KNOWN_FILE = "known.csv"  # the copy in an experiment's folder
