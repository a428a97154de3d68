"""What a planner takes away from a tour: its `route` from the depot, the `assignment` of each
vertex to the stops that serve it, and the `coverage` that results. They are written as `tables`,
as `geojson` or for `tsplib`. A tour here may be several rounds, joined into one.
"""
