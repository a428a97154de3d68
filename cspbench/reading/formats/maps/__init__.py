"""Files from a GIS.

`gdal` reads the formats that need that library, in `gdal_process`. Like GeoJSON, they give
`features`, whose `geometry` is reduced to one point each.
"""
