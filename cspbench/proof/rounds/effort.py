"""What the searches for rounds may take of the allowance. docs/certificate-format.md states it."""

from cspbench.proof.allowance import Allowance
from cspbench.proof.fields import require_within

# A few dozen multipliers can need a long search, so the first entries count for less.
CHEAP_ENTRIES = 10**11
ENTRIES_FOR_A_VISIT, CHEAP_ENTRIES_FOR_A_VISIT = 400, 4000
ENTRIES_OF_A_BATCH = 20_000  # starting a series of array operations

MEMORY_FOR_LABELS = 1 << 30


class Effort:
    """Counts the entries of the arrays that are worked on."""

    def __init__(self, allowance: Allowance) -> None:
        self._allowance, self._entries = allowance, 0

    def spend(self, entries: int) -> None:
        entries += ENTRIES_OF_A_BATCH
        self._entries += entries
        is_cheap = self._entries <= CHEAP_ENTRIES
        self._allowance.spend(
            entries // (CHEAP_ENTRIES_FOR_A_VISIT if is_cheap else ENTRIES_FOR_A_VISIT)
        )

    def fit(self, memory: int) -> None:
        """Refuse a search that would hold more than it may at one time."""
        fault = (
            f"its search asks for more memory than the {MEMORY_FOR_LABELS >> 20} MiB that it may"
        )
        require_within(memory <= MEMORY_FOR_LABELS, fault)
