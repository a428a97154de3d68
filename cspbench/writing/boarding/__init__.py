"""Who boards where, of all the ways that fit a plan: whole households first, then little walking.

`cheapest` splits loads freely for the least walking, `households` joins them again, and `preferred`
makes a plan of that.
"""

from cspbench.writing.boarding.preferred import plan_of, round_loads

__all__ = ["plan_of", "round_loads"]
