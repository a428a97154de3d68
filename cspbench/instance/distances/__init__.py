"""From points (`metrics`, `points`) or listed costs (`listed`, `sparse`) to distances (`blocks`),
and from those to whole-number `costs`. Distances are only ever taken from a stop.
"""
