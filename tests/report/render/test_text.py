import click
import pytest
from rich.cells import cell_len

from cspbench.report.render.panels import split_into_panels
from cspbench.report.render.text import table_text
from tests.report.samples import HOSTILE_NAMES, record, seven_methods, table_of

EXPECTED = """\
             | BestUB          | SRS (quoted)      | CSP-I
Instance  NC |  UB  References |  LB   Gap    Time |  LB   Gap   Time
-------------+-----------------+-------------------+-----------------
eil51      7 | 164  a,b,c,d    | 164     0     149 | 160  2.50   60.0
town       - | 100  ours       |   -     -       - | 100     0   1.00
-------------+-----------------+-------------------+-----------------
Avg          |                 |      0.00  149.00 |      1.25  30.50"""


def test_layout():
    text = table_text(table_of(record("eil51", lb=160, ub=170), record(k=None)))
    assert text.split("\n\n")[1] == EXPECTED


@pytest.mark.parametrize("width", [60, 100])
def test_seven_methods_fit_the_width_in_panels(width):
    table = table_of(*seven_methods("small"))
    lines = table_text(table, width).splitlines()
    titles = [part.strip() for line in lines for part in line.split("|")]
    assert max(map(len, lines)) <= width
    assert all(titles.count(group.title) == 1 for group in table.methods)


def test_styles_change_nothing_else():
    table = table_of(record(), record(method="Compact", lb=9))
    styled = table_text(table, styled=True)
    assert click.style("0", bold=True, underline=True) in styled
    assert click.unstyle(styled) == table_text(table)


def test_names_stay_text_and_in_line():
    text = table_text(table_of(*(record(name) for name in HOSTILE_NAMES), label="\x1b]0;x\x07"))
    rows = [line for line in text.splitlines() if " ours " in line]
    assert all(line.isprintable() for line in text.splitlines())
    assert len(rows) == len(HOSTILE_NAMES)
    assert len(set(map(cell_len, rows))) == 1
    assert all(name in text for name in HOSTILE_NAMES if name.isprintable())


def test_a_shortened_name_keeps_the_words_at_its_end():
    name = "stops depot=Clinic visit_cost=20 budget=180 r=600"
    text = table_text(table_of(record(instance=name)))
    assert "\nstops depot=...budget=180 r=600 [1] " in text


@pytest.mark.parametrize(
    ("widths", "panels"),
    [
        ([3, 3, 3, 3], [[3, 3], [3, 3]]),
        ([2, 2, 6, 6, 2], [[2, 2, 6], [6, 2]]),
        ([9, 2, 2, 2], [[9], [2, 2, 2]]),
        ([11], [[11]]),
    ],
)
def test_panels_are_the_fewest_and_even_if_they_can_be(widths, panels):
    assert split_into_panels(widths, float, 10) == panels
