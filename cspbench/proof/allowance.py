"""The work and the memory that a certificate may ask for. docs/certificate-format.md states both.

Work is counted in visits to an edge or a stop. What takes time only in proportion to its own text
is not counted. Memory is counted in bytes, generously, for the text and the cuts. The edges are
not counted, since the instance alone bounds them.
"""

import numpy as np

from cspbench.problem.model import Problem
from cspbench.proof.fields import require_within

WORK_FOR_A_BYTE = 10_000
WORK_FOR_A_PAIR = 20  # of stops: the first step looks at every edge

TERM = 5  # a term of a cut, each time that it is added to others
BATCH = 2_000  # starting a series of array operations, however short the arrays are

LEAST_MEMORY, MOST_MEMORY = 256 << 20, 2 << 30
MEMORY_FOR_A_BYTE = 400
MEMORY_FOR_A_COVER = 200  # of one vertex by one stop: short cuts spell out whole cover sets


class Allowance:
    """Refuses a short certificate that asks for a long computation, or for much memory."""

    def __init__(self, size: int, problem: Problem) -> None:
        self.work = WORK_FOR_A_BYTE * size + WORK_FOR_A_PAIR * problem.stops**2
        self.memory = min(LEAST_MEMORY + MEMORY_FOR_A_BYTE * size, MOST_MEMORY)
        self.memory += MEMORY_FOR_A_COVER * int(np.count_nonzero(problem.covers))
        self._too_much = f"it asks for more memory than the {self.memory >> 20} MiB that it may"

    def spend(self, work: int) -> None:
        self.work -= work
        require_within(self.work >= 0, "it asks for more work than the limit for its size")

    def hold(self, memory: int) -> None:
        self.memory -= memory
        require_within(self.memory >= 0, self._too_much)
