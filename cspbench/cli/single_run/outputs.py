"""The files that `cspbench solve` writes."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass
from pathlib import Path

from cspbench.atomic import write_atomically
from cspbench.cli.messages import say
from cspbench.errors import InputError
from cspbench.execution.drawing import drawing_with_homes
from cspbench.instance.model import Instance
from cspbench.result import Result
from cspbench.writing.destinations import check_outputs
from cspbench.writing.geojson import tour_geojson
from cspbench.writing.tables import assignment_csv, tour_csv
from cspbench.writing.tsplib import write_tour

_TOUR_FORMATS = {".csv": tour_csv, ".geojson": tour_geojson}


@dataclass(frozen=True)
class Outputs:
    """The files that are wanted."""

    tour: Path | None
    certificate: Path | None
    plot: Path | None
    assignment: Path | None

    def check(self, instance: Instance, inputs: Iterable[str]) -> None:
        """Refuse now whatever would fail after the search."""
        check_outputs({f"--{name}": path for name, path in asdict(self).items()}, inputs)
        if self.tour is not None and self.tour.suffix.lower() == ".geojson":
            if instance.coordinates is None:
                raise InputError(f"{self.tour}: {instance.name} has no coordinates; write a .csv")
            if not instance.on_globe:
                say(
                    f"warning: {self.tour} will have the x and y of {instance.name}, which a map "
                    "takes for degrees unless you tell it their coordinate system"
                )
        if self.plot is not None:
            from cspbench.report.render.canvas import figure_format  # matplotlib is slow to import

            figure_format(self.plot)
            if instance.coordinates is None:
                raise InputError(f"{instance.name} has no coordinates for --plot to draw it at")

    def write(self, instance: Instance, result: Result, tour: list[int] | None) -> None:
        if self.certificate and result.certificate is not None:
            write_atomically(self.certificate, result.certificate)
        elif self.certificate:
            say(f"warning: {self.certificate} is not written: the run ended without a certificate")
        if tour is None:
            for path in filter(None, (self.tour, self.assignment, self.plot)):
                say(f"warning: {path} is not written: the run ended without a tour")
            return
        if self.tour and (as_text := _TOUR_FORMATS.get(self.tour.suffix.lower())):
            write_atomically(self.tour, as_text(instance, tour))
        elif self.tour:
            write_tour(self.tour, instance, [instance.labels[vertex] for vertex in tour])
        if self.assignment:
            write_atomically(self.assignment, assignment_csv(instance, tour))
        if self.plot:
            from cspbench.report.render.figures import plot_tour

            plot_tour(self.plot, result, drawing_with_homes(instance, tour))
