"""Instances, tours and their files.

A reader in `formats/`, or `objects`, gives a `graph`. `build` applies the `options` to it: `sites`,
`distances/`, `covers` and the check of `feasibility`. The outcome is an `instance`.
"""
