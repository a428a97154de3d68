import base64

import numpy as np
import pytest

from cspbench.proof.packing import pack_step, unpack_step
from cspbench.proof.units import LARGEST_LOAD, SCALE
from tests.proof.forge import COVER_OF_RING, certificate, check, equal_costs, refusal, with_homes


def text(*values):
    return base64.b64encode(bytes(values)).decode()


def test_a_step_by_hand():
    packed = text(3, 2, 0x80, 0x01, 0, 0, 0xAC, 0x02, 0x7F)
    assert pack_step(np.array([304, 2, 3]), np.array([381, 384, 0])) == packed
    assert unpack_step(packed, 305) == [[2, 3, 304], [384, 0, 381]]
    assert unpack_step(text(1), 0) == [[], []]


def test_numbers_of_every_size_come_back():
    multipliers = [(1 << bits) - less for bits in range(63) for less in (0, 1)]
    numbers = np.arange(len(multipliers)) ** 3
    packed = pack_step(numbers, np.array(multipliers))
    assert unpack_step(packed, len(numbers)) == [numbers.tolist(), multipliers]


def test_the_longest_numbers_fit():
    longest = [0xFF] * 8 + [0x7F]
    assert unpack_step(text(*longest * 3), 1) == [[2**63 - 1], [(2**63 - 1) ** 2]]


@pytest.mark.parametrize(
    ("packed", "fault"),
    [
        ("AA A=", "a packed step must be base64"),
        ("AAé=", "a packed step must be base64"),
        (text(1, 0), "a packed step is cut off"),
        (text(1, 0, 0, 0x80), "a packed step is cut off"),
        (text(1, 0, *[0x80] * 9, 1), "a number of a packed step is too long"),
        ("A" * 49, "a packed step is too long for the cuts"),
    ],
)
def test_damaged_text_is_refused(packed, fault):
    assert refusal(unpack_step, packed, 1) == fault


def test_a_packed_step_is_checked_as_any_other():
    instance = with_homes(equal_costs(8, 1), (range(8), 8))

    def proof(number, multiplier):
        packed = pack_step(np.array([number]), np.array([multiplier]))
        return certificate(instance, 8, [[[packed], None]], [["cover", COVER_OF_RING]])

    assert check(instance, proof(0, SCALE // 2)).lb == 8
    assert "below the claimed 8" in refusal(check, instance, proof(0, SCALE // 4))
    assert "the cuts' numbers must be" in refusal(check, instance, proof(1, SCALE // 2))
    assert "the multipliers must be" in refusal(check, instance, proof(0, LARGEST_LOAD + 1))
