"""Degrees as points in space, between which near distances are those on the ground."""

import numpy as np

from cspbench.arrays import Floats

_EARTH_METRES = 6_371_009


def in_space(degrees: Floats) -> Floats:
    """Return x, y and z in metres for each longitude and latitude."""
    lon, lat = np.radians(degrees).T
    axes = np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)
    return np.asarray(_EARTH_METRES * np.stack(axes, axis=1))
