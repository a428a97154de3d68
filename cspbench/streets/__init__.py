"""An OpenStreetMap `extract` as tables and lines, by the routing `engine` OSRM, in this process.

`roads` is the way in. It keeps the prepared maps, and the tables of `driving` and `walking`, in a
`store`. Every place here is a longitude and a latitude.
"""
