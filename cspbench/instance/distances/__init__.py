"""From points (`metrics`, `points`, `systems`) or listed costs (`listed`, `sparse`) to distances
(`blocks`), and from those to whole-number `costs`. Distances are only ever taken from a stop.

Where a table has no road, or one of the `stand_ins` for none, `detours` finds a way. A list
of streets is a `network`.
"""
