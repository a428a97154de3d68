"""The errors that reach a user as one line."""

from collections.abc import Iterable
from difflib import get_close_matches
from typing import Any


class InputError(ValueError):
    """Bad input. The message is one line that names the file, the place and the cause."""


class NoTourError(InputError):
    """It is proved that the instance has no tour. The message says why, if that is known.

    Attributes:
        instance: If it was proved while loading, the instance that would have been returned.
        certificate: If a search proved it, and one was asked for.
    """

    instance: Any = None
    certificate: bytes | None = None


class CheckError(Exception):
    """A tour, a bound or a certificate failed a check that is independent of its maker."""


def unknown_name(kind: str, name: str, known: Iterable[str]) -> str:
    """Word the refusal of a name, with the nearest valid one."""
    spellings = {candidate.casefold(): candidate for candidate in known}
    nearest = get_close_matches(name.casefold()[:100], spellings, n=1, cutoff=0)
    hint = f"; did you mean {spellings[nearest[0]]!r}?" if nearest else ""
    return f"unknown {kind} {name!r}{hint}"
