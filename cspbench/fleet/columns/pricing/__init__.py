"""Finding the rounds of negative reduced cost, or proving that there are none.

The `pricer` turns the LP's `duals` into prizes. It looks `nearby` the LP's rounds by random
`trials`, and proves by `labelling`: the `extension` of `labels` within the `resources`, thinned by
`dominance` and by their `completions` from the other end. `forgetting` relaxes the first passes.
"""
