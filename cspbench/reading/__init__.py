"""Users' files and objects, and the options that make an instance of them.

A reader in `formats/`, or `objects`, gives a `graph`. `build` applies the `options` to it: `sites`,
`distances/`, `covers` and the check of `feasibility`. The outcome is an `instance`.
"""
