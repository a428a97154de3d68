"""Places that can be read in two ways. Each refusal names both, and what settles it."""

import numpy as np

from cspbench.arrays import Floats
from cspbench.instance.distances.points import Points, could_be_degrees
from cspbench.instance.options import Options
from cspbench.reading.graph import Graph
from cspbench.reading.headings import heads
from cspbench.reading.labels import VertexFinder
from cspbench.reading.source import NO_COLUMN, quote

# With so many decimals, how many times their spread the places of one region are from 0, 0.
_REGIONS = {3: 4, 2: 50}
# The same with four decimals. A wide country is near 0, 0, as by chance are a few random points, so
# it goes by how many of two signs there are: more than a few points, and an axis of only negatives.
_WIDE_REGIONS = (2.5, 1.3, 0.7)
_FEW_POINTS = 7
_MAP_METRES = 100_000
_OPEN_SEA_DEGREES = 4  # No land is this near to 0, 0.
_FAR_IN_EXTENTS = 5


def check_system(graph: Graph) -> None:
    source, xy = graph.source, graph.xy
    assert xy is not None
    # Four in ten decimal fractions are past .60. TSPLIB's own files have a stray few.
    if graph.metric == "GEO" and np.mean(np.modf(np.abs(xy))[0] > 0.605) > 0.15:
        raise source.error(
            "GEO reads 12.30 as 12° 30′, but many of these have over 60 minutes; give --distance "
            "great-circle for decimal degrees, or --distance geo for degrees and minutes"
        )
    if graph.rival:
        plane, globe = (
            " and ".join(quote(one.reading.used[role]) for role in roles)
            for one, roles in ((graph, ("x", "y")), (graph.rival, ("lat", "lon")))
        )
        raise source.error(
            f"the places may be {plane}, or {globe}; give --distance euclidean for the first, "
            "or --distance great-circle for the second"
        )
    if graph.metric or graph.system:
        return
    if not graph.reading.unit and is_a_region(xy[:, :2]):
        fix = "--distance great-circle if x is the longitude"
        if not could_be_degrees(xy):
            fix = f"{swap_of(graph) or 'them swapped, with --distance great-circle,'} for degrees"
        raise source.error(
            f"x and y may be degrees, or points in a plane; give {fix}, "
            "or --distance euclidean for a plane"
        )
    if "x" not in graph.reading.used and np.abs(xy).max() > _MAP_METRES:
        raise source.error(
            "no system is named, so these may be true metres or Web Mercator's longer ones; give "
            "--distance euclidean for true ones, or name the system in a .prj file beside this"
        )


def check_origin(graph: Graph, points: Points, options: Options) -> None:
    """Geocoders put what they cannot find at 0, 0. In a plain plane that is a place."""
    xy = points.coordinates[:, :2]
    strays, others = np.flatnonzero(~xy.any(axis=1)).tolist(), xy[xy.any(axis=1)]
    if not strays or not len(others) or graph.metric not in (None, "degrees"):
        return
    nearest, advice = np.hypot(*others.T).min(), ""
    if points.metric.on_globe:
        is_lost = nearest > _OPEN_SEA_DEGREES
    else:
        depots = map(VertexFinder(graph.source, graph.labels, graph.names).get, options.depots)
        is_first = strays[0] == 0 and nearest < _MAP_METRES and not options.depots
        is_depot = is_first or strays[0] in depots or heads(str(graph.labels[strays[0]]), "depot")
        are_degrees = nearest > 10 * _extent(others) and is_a_region(others)
        is_a_map = are_degrees or nearest > max(_MAP_METRES, 2 * _extent(others))
        is_lost = is_a_map and len(others) > 1 and not is_depot and options.distance is None
        advice = ", or give --distance euclidean if it is there"
    if is_lost:
        more = f", as are {len(strays) - 1:,} more" if strays[1:] else ""
        raise graph.source.error(
            f"{quote(graph.labels[strays[0]])} is at 0, 0{more}, far from all other places, "
            f"as is one that was not found; correct or remove it{advice}",
            graph.lines[strays[0]] if graph.lines else None,
        )


def check_axes(graph: Graph, stops: Floats, homes: Floats) -> None:
    middle, centre = np.median(stops, axis=0), np.median(homes, axis=0)
    near = max(_extent(stops) + _extent(homes), np.hypot(*centre[::-1] - middle))
    if np.hypot(*(centre - middle)) > _FAR_IN_EXTENTS * near:
        swap = swap_of(graph, ("lat", "lon") if "lat" in graph.reading.used else ("y", "x"))
        raise graph.source.error(
            "the homes are far from the stops, and would be among them with their two coordinates "
            f"swapped; {f'give {swap}' if swap else 'exchange them in the file'}"
        )


def check_labels(own: Graph, homes: Graph | None, options: Options) -> None:
    """Row numbers that stand in for spoiled ids matter once anything goes by them."""
    layers = options.sites, options.cover, options.reach
    is_named = any(one is not None for one in (*layers, options.travel, options.end))
    for graph, matters in ((own, is_named or options.depots), (homes, any(layers))):
        if graph and graph.label_doubt and matters and not graph.source.has_no("id"):
            raise graph.source.error(
                f"{graph.label_doubt}, so a number may mean a row or an id; correct that, or "
                f"give {graph.source.naming(('id', NO_COLUMN))} to number the places from 1"
            )
    served = homes or own
    if served.repeat is not None and options.weighs:
        raise served.source.error(
            "this repeats an earlier row whole, so it may be the same place or another; remove "
            f"it, or give {served.source.naming(('id', NO_COLUMN))} to count every row",
            served.repeat,
        )


def swap_of(graph: Graph, roles: tuple[str, str] = ("lat", "lon")) -> str:
    """Return the options that name the first axis for the first role, if columns hold them."""
    used = graph.reading.used
    headings = [used[role] for role in ("x", "lon", "y", "lat") if role in used]
    return graph.source.naming(*zip(roles, headings, strict=False))


def is_a_region(xy: Floats) -> bool:
    """Say whether x and y look like the degrees of one region of the earth, in either order."""
    if np.abs(xy).max() <= 1 or not (could_be_degrees(xy) or could_be_degrees(xy[:, ::-1])):
        return False
    # One place far from the others leaves them a region.
    apart = np.hypot(*(xy - np.median(xy, axis=0)).T)
    spread = min(_extent(xy), 20 * np.median(apart) or np.inf)
    signs = (len(xy) > _FEW_POINTS) + bool((xy.max(axis=0) < 0).any())
    for decimals, factor in {4: _WIDE_REGIONS[signs], **_REGIONS}.items():
        scaled = xy * 10 ** (decimals - 1)
        is_fine = np.mean(np.abs(scaled - np.rint(scaled)) > 1e-6) >= 0.5
        if is_fine and 0 < factor * spread < np.hypot(*xy.T).min():
            return True
    return False


def _extent(xy: Floats) -> float:
    return float(np.hypot(*np.ptp(xy, axis=0)))
