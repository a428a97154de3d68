"""What a planner takes away from a tour: its `route` from the depot, the `assignment` of each
vertex to the stops that serve it, and both as `tables` or as `geojson`.
"""
