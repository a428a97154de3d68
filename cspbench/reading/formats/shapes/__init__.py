"""What the cells of an instance's table mean.

`choice` decides between `points`, a `matrix` and `pairs`, and refuses if two readings fit. The
other files find the columns and the layout that each of the three needs.
"""
