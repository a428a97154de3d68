"""What is to be solved, and what makes an answer right: arrays, and no files.

`model` states a problem, whose `objective` is the cost unless it has a `budget`. An `answer` to it
is checked as a `tour`, or as several `rounds`. `usable` marks the stops that one could visit.
`short_tours` finds the best tour of one or two stops. `cycles` and `districts` prepare for a proof
about the longer ones.
"""
