"""Taking values out of a stranger's JSON, with their types and ranges checked."""

from typing import Any

from cspbench.errors import CheckError


def require(condition: object, fault: str) -> None:
    if not condition:
        raise CheckError(fault)


def sequence(
    value: object, what: str, length: int | None = None, most: int | None = None
) -> list[Any]:
    if not isinstance(value, list):
        raise CheckError(f"{what} must be a list")
    require(length in (None, len(value)), f"{what} must have {length} entries")
    require(most is None or len(value) <= most, f"{what} are more than the limit of {most}")
    return value


def integer(value: object, what: str, below: int) -> int:
    if type(value) is not int or not 0 <= value < below:
        raise CheckError(f"{what} must be an integer from 0 to {below - 1}, not {value!r:.30}")
    return value


def vertices(value: object, what: str, n: int, length: int | None = None) -> list[int]:
    found = [integer(vertex, f"a vertex of {what}", n) for vertex in sequence(value, what, length)]
    require(len(set(found)) == len(found), f"{what} repeats a vertex")
    return found
