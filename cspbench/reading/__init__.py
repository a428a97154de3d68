"""Users' files and objects, and the `options` that make an `instance` of them.

A reader in `formats/`, or `objects`, gives a `graph`. `building/` applies the options to it, with
the further files of `layers/`, the `distances/` and the check of `feasibility/`. `description`
tells the user what was read.
"""
