"""Readers of the files that describe an instance, and of tours.

`instance_file` chooses between `tsplib/`, a map and a table, by the file's `content`. `tables/`
cuts text and workbooks into cells, and `shapes/` decides what the cells of an instance mean.
`geojson` and `maps/` read the files of a GIS. Points of either kind become a graph in `places`.
"""
