"""Taking values out of a stranger's JSON, with their types and ranges checked."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from cspbench.errors import CheckError


class LimitError(CheckError):
    """The certificate may be right, but is too large to check."""


def require(condition: object, fault: str) -> None:
    if not condition:
        raise CheckError(fault)


def require_within(condition: bool, fault: str) -> None:
    if not condition:
        raise LimitError(fault)


def sequence(
    value: object, what: str, length: int | None = None, most: int | None = None
) -> list[Any]:
    if not isinstance(value, list):
        raise CheckError(f"{what} must be a list")
    require(length in (None, len(value)), f"{what} must have {length} entries")
    require_within(most is None or len(value) <= most, f"{what} are more than the limit of {most}")
    return value


def integer(value: object, what: str, below: int) -> int:
    if type(value) is not int or not 0 <= value < below:
        raise CheckError(f"{what} must be an integer from 0 to {below - 1}, not {value!r:.30}")
    return value


def integers(value: object, what: str, below: int, length: int | None = None) -> list[int]:
    found = sequence(value, what, length)
    if found and not (set(map(type, found)) == {int} and min(found) >= 0 and max(found) < below):
        for entry in found:
            integer(entry, f"each entry of {what}", below)
    return found


def vertices(value: object, what: str, n: int, length: int | None = None) -> list[int]:
    found = integers(value, what, n, length)
    require(len(set(found)) == len(found), f"{what} repeats a vertex")
    return found


def vertex_set(value: object, what: str, n: int) -> set[int]:
    """Take a list of vertices, or a hexadecimal number in which bit v stands for vertex v."""
    if not isinstance(value, str):
        return set(vertices(value, what, n))
    require(re.fullmatch("[0-9a-f]+", value), f"{what} must be a list, or hexadecimal digits")
    number = int(value, 16)
    require(number.bit_length() <= n, f"each entry of {what} must be from 0 to {n - 1}")
    packed = np.frombuffer(number.to_bytes(number.bit_length() // 8 + 1, "little"), np.uint8)
    return set(np.flatnonzero(np.unpackbits(packed, bitorder="little")).tolist())


@contextmanager
def at(place: str) -> Iterator[None]:
    """Name the place in any fault that is found there."""
    try:
        yield
    except CheckError as error:
        raise type(error)(f"{place}: {error}") from None
