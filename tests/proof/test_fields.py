import pytest

from cspbench.proof.fields import vertex_set
from tests.proof.forge import refusal


@pytest.mark.parametrize("members", [[], [0], [1, 3, 4], [7], [8], [0, 63, 64, 99], range(100)])
def test_a_set_is_the_same_as_a_list_and_as_bits(members):
    digits = f"{sum(1 << v for v in members):x}"
    for written in (list(members), digits, "000" + digits):
        assert vertex_set(written, "it", 100) == set(members)


@pytest.mark.parametrize("text", ["", "-1", "0x1", "1_0", " 1", "1\n", "A", "g", "\u0661"])
def test_bits_are_plain_digits(text):
    assert refusal(vertex_set, text, "it", 100) == "it must be a list, or hexadecimal digits"
