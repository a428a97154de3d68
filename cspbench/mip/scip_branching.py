"""Branching on some columns first, for as long as one of them is fractional."""

from typing import Any

from pyscipopt import Eventhdlr
from pyscipopt.scip import PY_SCIP_EVENTTYPE as SCIP_EVENTTYPE

from cspbench.mip.guard import Guard


class Priorities(Eventhdlr):
    """Raises the columns' priority at each node, and drops it if the LP leaves them all integer.

    A fixed priority will not do. SCIP then branches on any of them that is not yet fixed, though
    it is integer, before it turns to a fractional column. One child keeps its parent's LP point,
    so the tree doubles again and again while the bound stands still.
    """

    def __init__(self, columns: list[Any], guard: Guard) -> None:
        self._columns = columns
        self._guard = guard
        self._priority = 0

    def eventinit(self) -> None:
        self._columns = [self.model.getTransformedVar(column) for column in self._columns]
        for event in (SCIP_EVENTTYPE.NODEFOCUSED, SCIP_EVENTTYPE.LPSOLVED):
            self.model.catchEvent(event, self)

    def eventexec(self, event: Any) -> None:
        self._guard.call(lambda: self._update(event.getType()), None)

    def _update(self, event_type: int) -> None:
        model = self.model
        if event_type == SCIP_EVENTTYPE.NODEFOCUSED:
            self._set(1)
        elif all(model.isFeasIntegral(column.getLPSol()) for column in self._columns):
            self._set(0)

    def _set(self, priority: int) -> None:
        if priority != self._priority:
            self._priority = priority
            for column in self._columns:
                self.model.chgVarBranchPriority(column, priority)
