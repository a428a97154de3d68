"""The files that `cspbench solve` writes."""

import gzip
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from cspbench.cli.messages import say
from cspbench.errors import InputError
from cspbench.execution.drawing import drawing_with_homes
from cspbench.instance.model import Instance
from cspbench.result import Result
from cspbench.writing.destinations import CERTIFICATE_OPTION, check_outputs, format_of
from cspbench.writing.files import Output, write_each
from cspbench.writing.geojson import tour_geojson
from cspbench.writing.gpx import tour_gpx
from cspbench.writing.itinerary import Itinerary
from cspbench.writing.tables import as_csv, assignment_columns, tour_columns
from cspbench.writing.tsplib import tour_tsplib
from cspbench.writing.workbook import as_workbook

_Writers = dict[str, Callable[[Itinerary], bytes | str]]
_TOURS: _Writers = {
    ".csv": lambda itinerary: as_csv(tour_columns(itinerary)),
    ".xlsx": lambda itinerary: as_workbook(tour_columns(itinerary), "tour"),
    ".geojson": tour_geojson,
    ".gpx": tour_gpx,
    ".tour": tour_tsplib,
}
_ASSIGNMENTS: _Writers = {
    ".csv": lambda itinerary: as_csv(assignment_columns(itinerary)),
    ".xlsx": lambda itinerary: as_workbook(assignment_columns(itinerary), "assignment"),
}
_PAGES = ".html", ".htm"
# For each option, the endings that it takes, and what it writes under a name that tells no format.
_FORMATS = {
    "--tour": (list(_TOURS), ".tour"),
    "--assignment": (list(_ASSIGNMENTS), ".csv"),
    CERTIFICATE_OPTION: ([".cert", ".gz", ".json"], ".cert"),
    "--plot": ([*_PAGES, ".pdf", ".svg", ".png"], None),
}


@dataclass(frozen=True)
class Outputs:
    """The files that are wanted, in the order in which they are written."""

    tour: Path | None = None
    assignment: Path | None = None
    certificate: Path | None = None
    plot: Path | None = None

    def check_paths(self, inputs: Iterable[str]) -> None:
        """Refuse now what would fail later, since even the loading may take minutes."""
        check_outputs(self._paths, inputs)
        for option, path in self._paths.items():
            format_of(path, *_FORMATS[option])

    def check_coordinates(self, instance: Instance) -> None:
        for option, path in self._paths.items():
            form = format_of(path, *_FORMATS[option])
            is_map = form in (".geojson", ".gpx") or (option == "--plot" and form not in _PAGES)
            if is_map and instance.coordinates is None:
                raise InputError(f"{path}: {instance.name} has no coordinates to put in it")
            if form == ".gpx" and instance.degrees is None:
                raise InputError(
                    f"{path}: GPX needs longitudes and latitudes, but the x and y of "
                    f"{instance.name} are in no known system; write a .csv"
                )
            if form == ".geojson" and instance.degrees is None:
                say(
                    f"warning: {path} will have the x and y of {instance.name}, which a map "
                    "takes for degrees unless you tell it their coordinate system"
                )

    def write(self, result: Result, itinerary: Itinerary | None) -> None:
        write_each(list(self._outputs(result, itinerary)))

    @property
    def _paths(self) -> dict[str, Path]:
        return {f"--{name}": path for name, path in vars(self).items() if path is not None}

    def _outputs(self, result: Result, itinerary: Itinerary | None) -> Iterator[Output]:
        for option, path in self._paths.items():
            form, is_proof = format_of(path, *_FORMATS[option]), option == CERTIFICATE_OPTION
            if is_proof and result.certificate is not None:
                unpack = gzip.decompress if form == ".json" else bytes
                yield Output(path, partial(unpack, result.certificate), option)
            elif is_proof or itinerary is None:
                what = "a certificate" if is_proof else "a tour"
                say(f"warning: {path} is not written: the run ended without {what}")
            elif option == "--plot":
                yield Output(path, partial(_plot, form, result, itinerary), option)
            else:
                writers = _TOURS if option == "--tour" else _ASSIGNMENTS
                yield Output(path, partial(writers[form], itinerary), option)


def _plot(form: str, result: Result, itinerary: Itinerary) -> bytes | str:
    """Only here are the slow libraries for drawing imported."""
    if form in _PAGES:
        from cspbench.report.render.driver.page import driver_page

        return driver_page(itinerary)
    from cspbench.report.render.canvas import render
    from cspbench.report.render.maps.tour import draw_tour

    placed = replace(
        itinerary.instance, coordinates=itinerary.places, on_globe=itinerary.is_on_globe
    )
    drawing = drawing_with_homes(placed, list(itinerary.tour))
    paint = partial(draw_tour, result=result, drawing=drawing, itinerary=itinerary)
    return render(paint, form.removeprefix("."))
