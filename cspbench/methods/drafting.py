"""A tour to show, and to keep after Ctrl-C, while a method is still being compiled."""

from contextlib import suppress
from dataclasses import replace

from cspbench.contract import Method
from cspbench.errors import CheckError
from cspbench.instance.model import Instance
from cspbench.methods.run import Run, Settings
from cspbench.result import Result


class Drafting:
    """Takes a method's drafts one at a time, and checks each as a run checks any tour."""

    def __init__(self, instance: Instance, method: Method, settings: Settings) -> None:
        self._run, self._drafts = Run(instance, method, settings), method.drafts(instance)

    @property
    def result(self) -> Result:
        """That of a run which was interrupted before its clock started."""
        return self._run.result("interrupted")

    def advance(self) -> None:
        if (tour := next(self._drafts, None)) is not None:
            with suppress(CheckError):
                self._run.report(tour=tour)

    def kept_in(self, result: Result) -> Result:
        """Give the draft to an interrupted run that had no tour as good. No other run changes."""
        draft = self.result
        if result.status != "interrupted" or draft.ub is None:
            return result
        if result.ub is not None and result.ub <= draft.ub:
            return result
        return replace(result, ub=draft.ub, tour=draft.tour, served=draft.served)
