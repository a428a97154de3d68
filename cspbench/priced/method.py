"""CSP-Priced as a `Method`."""

from cspbench.contract import Method
from cspbench.priced.primal.draft import drafts
from cspbench.priced.run import run
from cspbench.priced.warm_up import warm_up

PRICED = Method(
    name="CSP-Priced",
    run=run,
    engine="cspbench",
    certifies=True,
    solves=frozenset({"sites", "roads", "budget", "walking"}),
    parallel=True,
    warm_up=warm_up,
    drafts=drafts,
)
