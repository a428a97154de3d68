"""Users' files and objects, and the options that make an instance of them.

A reader in `formats/`, or `objects`, gives a `graph`. `build` applies the `options` to it: `sites`,
the further files in `layers/`, `distances/`, `covers`, `aims` and the check of `feasibility/`. The
outcome is an `instance`, with `remarks` on how it was read, which `description` tells the user.
"""
