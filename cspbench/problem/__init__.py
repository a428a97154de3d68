"""What is to be solved, and what makes an answer right: arrays, and no files.

`model` states a problem. Its `objective` is the cost, unless it has a `budget`, or `walking` counts
at some `rates`. An `answer` is checked as a `tour`, or as `rounds` whose `plan` has a `seating`.
`usable` marks the stops that one could visit, and `short_tours` finds the best of one or two stops.
`cycles` and `districts` prepare for a proof about the longer ones.
"""
