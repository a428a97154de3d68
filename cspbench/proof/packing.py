"""A step as text, which takes about a third of the room of its two lists.

It is the base64 of a series of numbers in LEB128: seven bits to a byte, lowest first, with the
eighth set in all but the last. The first is a unit. Then for each cut, in ascending order, come how
many cuts are skipped before it, and its multiplier in that unit.
"""

import base64
from itertools import accumulate

import numpy as np

from cspbench.arrays import Ints
from cspbench.errors import CheckError
from cspbench.proof.fields import require

_BITS, _MORE = 7, 128
_LONGEST = 9  # bytes of a number, which then has 63 bits
_ROOM_FOR_A_CUT = 24  # characters, for two of the longest numbers


def pack_step(numbers: Ints, multipliers: Ints) -> str:
    order = numbers.argsort()
    skipped = np.diff(numbers[order], prepend=-1) - 1
    unit = max(1, np.gcd.reduce(multipliers))
    values = np.append(unit, np.column_stack((skipped, multipliers[order] // unit)))
    rests = values[:, None] >> _BITS * np.arange(_LONGEST)
    digits, is_written = rests % _MORE + _MORE * (rests >= _MORE), rests > 0
    is_written[:, 0] = True
    return base64.b64encode(digits[is_written].astype(np.uint8).tobytes()).decode()


def unpack_step(text: str, cuts: int) -> list[list[int]]:
    """Return the cuts' numbers and their multipliers. The proof lists so many cuts."""
    require(len(text) <= _ROOM_FOR_A_CUT * (cuts + 1), "a packed step is too long for the cuts")
    try:
        data = np.frombuffer(base64.b64decode(text, validate=True), np.uint8)
    except ValueError:
        raise CheckError("a packed step must be base64") from None
    ends = 1 + np.flatnonzero(data < _MORE)
    lengths = np.diff(ends, prepend=0)
    require(lengths.sum() == len(data) and len(ends) % 2 == 1, "a packed step is cut off")
    require((lengths <= _LONGEST).all(), "a number of a packed step is too long")
    starts, values = ends - lengths, np.zeros(len(ends), np.int64)
    for place in range(lengths.max(initial=0)):
        has_it = lengths > place
        values[has_it] += (data[starts[has_it] + place] % _MORE).astype(np.int64) << _BITS * place
    unit, *pairs = values.tolist()
    numbers = accumulate(pairs[::2], lambda last, skipped: last + skipped + 1)
    return [list(numbers), [unit * multiplier for multiplier in pairs[1::2]]]
