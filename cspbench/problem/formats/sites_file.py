"""Sites files: a table with a column of labels, and any of visit, demand and visit_cost."""

import csv
from pathlib import Path

from cspbench.problem.formats.numbers import read_numbers
from cspbench.problem.formats.text import read_text
from cspbench.problem.graph import Graph
from cspbench.problem.labels import VertexFinder
from cspbench.problem.options import SITE_ROLES, Options
from cspbench.problem.sites import SiteValues
from cspbench.problem.source import Source


def read_sites(path: str | Path, graph: Graph, options: Options, sites: SiteValues) -> None:
    source = Source(path)
    finder = VertexFinder(source, graph.labels)
    header, *rows = [*csv.reader(read_text(path).splitlines())] or [[]]
    if not set(header) & set(SITE_ROLES):
        raise source.error("expected a header with visit, demand or visit_cost")
    for line, cells in enumerate(rows, 2):
        for role, cell in zip(header, cells, strict=False):
            if role in SITE_ROLES and cell:
                value = cell if role == "visit" else float(read_numbers(source, [(line, cell)])[0])
                sites.set(source, finder.find(cells[0], line), role, value, line)
