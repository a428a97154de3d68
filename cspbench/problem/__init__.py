"""What is to be solved, and what makes an answer right: arrays, and no files.

`model` states a problem. An `answer` to it is checked as a `tour`, or as several `rounds`.
`short_tours` finds the best tour of one or two stops, and `cycles` prepares for the longer ones.
"""
