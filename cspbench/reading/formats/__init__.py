"""Readers of the files that describe an instance, and of tours.

`instance_file` chooses between `tsplib/`, `geojson` and a table. `tables/` cuts text and workbooks
into cells, and `shapes/` decides what the cells of an instance mean.
"""
