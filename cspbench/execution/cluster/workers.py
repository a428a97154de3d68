"""What the executor asks of a cluster's workers."""

from collections.abc import Collection
from typing import Protocol

ANY_WORKER = ""


class Workers(Protocol):
    """In each method, `busy` names the worker of each run that has been sent out."""

    @property
    def slots(self) -> int:
        """How many runs they make at once."""

    def review(self, busy: Collection[str], runs_left: int) -> None:
        """Find out who has come and gone. This is called about once a second."""

    def vacancies(self, busy: Collection[str]) -> list[str]:
        """Name a worker, or `ANY_WORKER`, for each run that may start now."""

    def is_lost(self, name: str) -> bool:
        """Say whether a run that was sent to this worker is waited for in vain."""

    def dismiss(self, name: str) -> str:
        """Give up a worker whose run was cut off, and say what happened to it."""
