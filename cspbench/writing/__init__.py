"""What a planner takes away from a tour, and how any output reaches its file.

A tour here may be several rounds, joined into one. Its `itinerary` joins the `route` from the
depot, the `assignment` of each vertex to the stops that serve it, and the `coverage` that results.
`boarding` says who takes which seat, and `walks` how far they go. All that is written as `tables`
or a `workbook`, as `geojson` or `gpx`, or for `tsplib`, and can be `read_back`. `export` writes an
instance instead.

Every command checks its `destinations` first, and then writes its `files` in one way.
"""
