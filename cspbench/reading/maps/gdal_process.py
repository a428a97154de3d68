"""The script that `gdal` runs: from maps to the layers of each, as JSON.

Its arguments are the one driver that may be left, the most features to read, and the maps.
"""

import json
import sys
from collections.abc import Iterator
from typing import Any

# pyogrio would import these if they are there, which takes longer than all the rest.
sys.modules.update(dict.fromkeys(["pandas", "geopandas", "pyarrow"]))  # type: ignore[arg-type]

import pyogrio.raw  # noqa: E402


def layers_of(path: str, most: int) -> Iterator[dict[str, Any]]:
    for index, (name, geometry_type) in enumerate(pyogrio.list_layers(path)):
        if geometry_type is None:
            continue
        about, keys, geometries, columns = pyogrio.raw.read(
            path, index, force_2d=True, max_features=most, return_fids=True, datetime_as_string=True
        )
        fields = list(about["fields"])
        # A GeoPackage's key is no field, though it may be the user's own id.
        key = pyogrio.read_info(path, index)["fid_column"]
        if key and key not in fields:
            fields, columns = [key, *fields], [keys, *columns]
        values = [column.tolist() for column in columns]
        yield {
            "name": name,
            "crs": about["crs"],
            "fields": fields,
            "rows": [[column[row] for column in values] for row in range(len(keys))],
            "geometries": [wkb and wkb.hex() for wkb in geometries],
        }


if __name__ == "__main__":
    driver, most, *paths = sys.argv[1:]
    if set(pyogrio.list_drivers()) != {driver}:
        sys.exit("GDAL's other drivers could not be turned off")
    json.dump([list(layers_of(path, int(most))) for path in paths], sys.stdout, default=str)
