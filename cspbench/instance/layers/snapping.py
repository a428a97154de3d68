"""Whether a routing engine's reply is for these places, in this order.

An engine moves each place to the nearest road, and reports where it put it. So a location may be
far from its own place, but not much nearer to another that was itself moved far.
"""

import numpy as np

from cspbench.arrays import Floats, Ints
from cspbench.globe import in_space
from cspbench.instance.building.amounts import amount_in
from cspbench.instance.layers.vertices import Layer, Vertices
from cspbench.instance.options import Options
from cspbench.reading.links import Side
from cspbench.reading.source import Source, quote

# Coordinates that were rounded to four decimals for the request are up to 8 m off.
_ROUNDING_METRES = 10
_EXACT_METRES = 0.15
_UNEXPLAINED_METRES = 100
_FAR_METRES = 500
_MUCH_NEARER = 4
_MOST_TRIED = 50


def misplacement(side: Side, layer: Layer, vertices: Vertices) -> str:
    """Say why the engine's locations cannot be those of this layer, if they cannot."""
    if side.locations is None or side.snaps is None or vertices.degrees is None:
        return ""
    given = np.flatnonzero(~np.isnan(side.locations).any(axis=1))
    if not len(given):
        return ""
    own = layer.vertices[given]
    located, placed = in_space(side.locations[given]), in_space(vertices.degrees[own])
    away = np.linalg.norm(located - placed, axis=1)
    snaps = side.snaps[given]
    unexplained = away - np.nan_to_num(snaps)

    def told(place: int) -> str:
        label = quote(vertices.labels[own[place]])
        return f"its place {given[place] + 1:,} is {away[place]:,.0f} m from {label}"

    remedy = f"ask for the table with the {layer.noun} of their file, in its order"
    moved = np.flatnonzero(unexplained > _ROUNDING_METRES)
    if swap := _swap(located, placed, away, moved) or _near_swap(located, placed, away, snaps):
        other = quote(vertices.labels[own[swap[1]]])
        return f"this is in another order: {told(swap[0])}, and fits {other}; {remedy}"
    is_contradicted = (~np.isnan(snaps) & (unexplained > _UNEXPLAINED_METRES + away / 100)).any()
    if is_contradicted or (unexplained > _FAR_METRES).mean() > 0.5:
        return f"this is for other places: {told(int(unexplained.argmax()))}; {remedy}"
    return ""


def refuse_far_moves(
    source: Source, side: Side, layer: Layer, vertices: Vertices, options: Options, *, is_walk: bool
) -> None:
    """A place off the engine's map is moved to its edge, however far, and gets its costs."""
    if side.locations is None or side.snaps is None:
        return
    moves = side.snaps
    if vertices.degrees is not None:
        gaps = in_space(side.locations) - in_space(vertices.degrees[layer.vertices])
        moves = np.where(np.isnan(moves), np.linalg.norm(gaps, axis=1), moves)
    most = _FAR_METRES if options.max_snap is None else options.max_snap
    is_far = moves > float(amount_in(source, "--max-snap", most, "m", "limit"))
    # A walk includes the moves that the engine tells, and the travel is only among the stops.
    is_harmless = ~np.isnan(side.snaps) if is_walk else layer.vertices >= vertices.stops
    if (is_far & ~is_harmless).any() or (is_walk and is_far.mean() > 0.5):
        worst = int(np.where(is_far & (is_walk | ~is_harmless), moves, 0).argmax())
        raise source.error(
            f"the engine moved {quote(vertices.labels[layer.vertices[worst]])} by "
            f"{moves[worst]:,.0f} m to a road, so its map may lack that place; "
            f"use a map that has it, or accept that with --max-snap {np.ceil(moves[worst]):.0f}"
        )


def _swap(located: Floats, placed: Floats, away: Floats, moved: Ints) -> tuple[int, int] | None:
    """Find a location that is another place's. A wrong order has at least two."""
    if len(moved) < 2:
        return None
    from scipy.spatial import KDTree  # Slow to import, and seldom needed.

    gaps, nearest = KDTree(placed[moved]).query(located[moved])
    others = moved[nearest]
    wrong = np.flatnonzero(_MUCH_NEARER * gaps < np.minimum(away[moved], away[others]))
    return (int(moved[wrong[0]]), int(others[wrong[0]])) if len(wrong) > 1 else None


def _near_swap(
    located: Floats, placed: Floats, away: Floats, snaps: Floats
) -> tuple[int, int] | None:
    """Tell apart stops that face each other, by how far the engine says that it moved each."""
    slack = _EXACT_METRES + snaps / 200
    off = np.flatnonzero(np.abs(away - snaps) > 3 * slack)
    tried, fitting = off[:_MOST_TRIED].tolist(), []
    for place in tried:
        gaps = np.abs(np.linalg.norm(placed[off] - located[place], axis=1) - snaps[place])
        if gaps.min() < slack[place]:
            fitting.append((place, int(off[gaps.argmin()])))
    # Rounded coordinates are off too, but hardly any of them fits another place.
    return fitting[0] if len(fitting) > max(1, len(tried) * 3 / 4) else None
