"""Files from a GIS.

`geojson`, and `gdal` for the formats that need that library, give `features`, whose `geometry` is
reduced to one point each.
"""
