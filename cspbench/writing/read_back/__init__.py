"""The way back from a file to its `rounds`, for `verify`.

The file is one of ours, perhaps edited, or a planner's own: `lists` of names, `tables`, or `maps`.
Each gives the `stops` that it visits.
"""
