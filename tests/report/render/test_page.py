import html
import json
import os
import re
import shutil
import subprocess

import pytest

from cspbench.printable import printable
from cspbench.report.model.details import cut_statistics, failures, provenance
from cspbench.report.model.grid import arrange
from cspbench.report.render.page import report_page
from tests.report.samples import HOSTILE_NAMES, SQUARE, record

CHROMIUM = next(filter(None, map(shutil.which, ["chromium", "google-chrome"])), None)
FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync --dump-dom"
)
# Clicks as a reader would, and leaves what it saw in place of the page.
READER = """<script>
addEventListener("load", () => {
  const table = document.querySelector("table.results");
  const click = (column) => {
    table.tHead.rows[1].cells[column].querySelector("button").click();
    return [...table.tBodies[0].rows].map((row) => row.cells[0].textContent);
  };
  document.body.textContent = JSON.stringify({
    time: [click(6), click(6), click(6)],
    names: click(0),
    last: table.rows[table.rows.length - 1].cells[0].textContent,
    images: [...document.images].map((image) => image.naturalWidth > 0),
    title: document.title,
  });
});
</script>"""


@pytest.fixture(scope="module")
def page():
    runs = [
        record("a", seconds=10, drawing=SQUARE, history=[(1, 50, 120)]),
        record("b", status="error", error="<script>alert(1)</script>"),
        record("c", seconds=9.5),
        record("d", seconds=100, n=5),
        record("a", "Compact", 101, 101),
    ]
    hostile = [record(name, name, cpu=name, status="interrupted") for name in HOSTILE_NAMES]
    return report_page([arrange("trial", runs), arrange(HOSTILE_NAMES[7], hostile)])


def test_the_page_has_every_part_and_fetches_nothing(page):
    for part in ("Contradictions", "Figures", "Cuts", "Failures", "Provenance"):
        assert f">{part}</h" in page
    assert set(re.findall(r'(?:src|href)="(data:|#|[^"]*)', page)) == {"data:", "#"}


def test_names_stay_text(page):
    cells = set(map(html.unescape, re.findall(r"<td[^>]*>([^<]*)</td>", page)))
    assert set(map(printable, HOSTILE_NAMES)) <= cells
    assert page.count("<script") == 1


@pytest.mark.skipif(CHROMIUM is None, reason="neither chromium nor google-chrome is on PATH")
def test_a_browser_sorts_the_table_and_shows_the_figures(page, tmp_path):
    path = tmp_path / "report.html"
    path.write_text(page.replace("</body>", READER + "</body>"), encoding="utf-8")
    as_root = ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    command = [CHROMIUM, *FLAGS.split(), *as_root, f"--user-data-dir={tmp_path}/u", path.as_uri()]
    dom = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=120).stdout
    assert json.loads(html.unescape(re.search("<body>(.*)</body>", dom, re.DOTALL)[1])) == {
        "time": [list("cadb"), list("dacb"), list("dabc")],
        "names": list("abcd"),
        "last": "Avg",
        "images": [True] * 4,
        "title": "cspbench report",
    }


def test_details():
    grid = arrange(
        "trial",
        [
            record(nodes=1, statistics={"cuts": {"10": 4, "7": 2}, "separation_seconds": 0.5}),
            record("b", nodes=4, statistics={"cuts": {"7": 6}}, date="2026-03-01T10:00:00Z"),
            record("c", "mine", statistics={"cuts": "many"}),
            record("d", status="error", error="it broke", nodes=99),
        ],
    )
    cuts = cut_statistics(grid)
    assert cuts.headings[-2:] == ["Cuts (7)", "Cuts (10)"]
    assert cuts.rows == [["CSP-I", "2", "2.5", "0.5", "4.0", "2.0"], ["mine", "1", *"----"]]
    assert failures(grid).rows == [
        ["d, k = 7", "CSP-I (SCIP, seed 0)", "error", "it broke", "1.00"]
    ]
    assert provenance(grid).rows == [
        ["0.1.0", "SCIP 9.9", "Test CPU", "2026-01-01 to 2026-03-01", "4", "80"]
    ]
