"""Plain data and the `options` make an instance, whose `model` is a problem with labels and a map.

`building/` applies the options, with the files of `layers/`, the `distances/` and the check of
`feasibility/`. Python's `objects` serve in place of files.
"""
