"""Finding the rounds of negative reduced cost, or proving that there are none.

The `pricer` turns the LP's `duals` into prizes. It looks `nearby` the LP's rounds by random
`trials`, and proves by `labelling`: the `extension` of `labels` from one end of a round, with those
from the other end as their `completions`. `forgetting` relaxes all but the last such pass.
"""
