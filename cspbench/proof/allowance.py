"""The work that a certificate may ask for, counted in visits to an edge or a stop.

What takes time only in proportion to its own text is not counted.
"""

from cspbench.proof.fields import require

ALLOWED_FOR_A_BYTE = 10_000
ALLOWED_FOR_A_PAIR = 20  # of stops: the first step looks at every edge

TERM = 5  # a term of a cut, each time that it is added to others
BATCH = 2_000  # starting a series of array operations, however short the arrays are


class Allowance:
    """Refuses a short certificate that asks for a long computation."""

    def __init__(self, size: int, stops: int) -> None:
        self.left = ALLOWED_FOR_A_BYTE * size + ALLOWED_FOR_A_PAIR * stops**2

    def spend(self, work: int) -> None:
        self.left -= work
        require(self.left >= 0, "it asks for more work than the limit for its size")
