"""A `tour` on its map: with its `circles` of cover as in the literature, or as a `plan` to hand on.

A plan is drawn on a `sheet`, in layers: the `people`, the `route`, and the `signs` at its stops,
which `placing` keeps apart. Roles differ in shape as well as in colour, to survive printing.
The `geometry` of lines is shared with the driver's page.
A page of many runs has a `sketch` of each instead.
"""
