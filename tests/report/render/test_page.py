import html
import json
import re

import pytest

from cspbench.printable import printable
from cspbench.report.model.grid import arrange
from cspbench.report.render.page import MOST_ROWS, report_page
from cspbench.report.render.run_list import MOST_PLAIN_RUNS
from tests.lab import wait_until
from tests.report.browser import CHROMIUM, chromium
from tests.report.samples import HOSTILE_NAMES, SQUARE, record, series

SHOWN = "[...document.querySelectorAll('.run')].filter((run) => run.checkVisibility())"
OPEN_ALL = "document.querySelectorAll('details').forEach((part) => { part.open = true; })"


@pytest.fixture(scope="module")
def page():
    runs = [
        record("a", seconds=10, drawing=SQUARE, history=[(1, 50, 120)]),
        record("b", status="error", error="<script>alert(1)</script>"),
        record("c", seconds=9.5, k=9),
        record("d", seconds=100, n=5),
        record("a", "Compact", 101, 101),
    ]
    hostile = [
        record(name, name, cpu=name, status="interrupted", tour=[name, "x" * 200])
        for name in HOSTILE_NAMES
    ]
    return report_page([arrange("trial", runs), arrange(HOSTILE_NAMES[7], hostile)])


@pytest.fixture(scope="module")
def file(page, tmp_path_factory):
    path = tmp_path_factory.mktemp("page") / "report.html"
    path.write_text(page, encoding="utf-8")
    return path


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    if CHROMIUM is None:
        pytest.skip("neither chromium nor google-chrome is on PATH")
    with chromium(tmp_path_factory.mktemp("profile")) as started:
        yield started


def choose(browser, name, text):
    browser.evaluate(f"""{{
      const label = [...document.querySelectorAll("label")].find((l) => l.textContent == "{name}");
      [...label.control.options].find((o) => o.text == {json.dumps(text)}).selected = true;
      label.control.dispatchEvent(new Event("change", {{ bubbles: true }}));
    }}""")


def shown(browser, count):
    """Return the cases of the runs in sight, once there are this many."""
    wait_until(lambda: browser.evaluate(f"{SHOWN}.length") == count)
    return browser.evaluate(f"{SHOWN}.map((run) => run.querySelector('b').textContent)")


def test_the_page_leads_with_the_answer_and_fetches_nothing(page):
    lead = page[: page.index("<main>")]
    for text in ("<h1>2 of 14 cases proved", "11 open", "11 runs failed", ">Contradictions<"):
        assert text in lead
    assert set(re.findall(r'(?:src|href)="(data:|#|[^"]*)', page)) == {"data:", "#"}


def test_names_stay_text(page):
    for tag in ("td", "option"):
        texts = set(map(html.unescape, re.findall(f"<{tag}[^>]*>([^<]*)</{tag}>", page)))
        assert set(map(printable, HOSTILE_NAMES)) <= texts
    assert page.count("<script") == 2  # the code, and its data


@pytest.mark.parametrize("scripts", [True, False])
def test_a_reader_filters_and_opens_a_run(browser, file, scripts):
    browser.open(file, scripts=scripts)
    choose(browser, "k", "9")
    assert shown(browser, 1) == ["c, k = 9"]
    count = browser.evaluate("document.getElementById('count').textContent")
    assert count == ("1 of 15 runs." if scripts else "")
    browser.evaluate("document.querySelector('[type=reset]').click()")
    assert len(shown(browser, 15)) == 15
    choose(browser, "Instance", "a")
    assert shown(browser, 2) == ["a, k = 7"] * 2
    choose(browser, "Method", "CSP-I")
    assert shown(browser, 1) == ["a, k = 7"]
    drawn = f"""[...{SHOWN}[0].querySelectorAll('.lower, .upper, .route')].map(
      (path) => path.checkVisibility() && path.getBoundingClientRect().height > 20)"""
    assert browser.evaluate(drawn) == [False] * 3
    browser.evaluate(f"{SHOWN}[0].querySelector('summary').click()")
    assert browser.evaluate(drawn) == [True] * 3


@pytest.mark.parametrize("scripts", [True, False])
def test_nothing_is_wider_than_a_phone(browser, file, scripts):
    browser.open(file, scripts=scripts, width=340)
    browser.evaluate(OPEN_ALL)
    assert browser.evaluate("document.documentElement.scrollWidth") <= 340
    assert browser.evaluate("[...document.images].map((i) => i.naturalWidth > 0)") == [True] * 2
    assert browser.evaluate("document.title") == "cspbench report"


def test_a_click_sorts_the_table(browser, file):
    def click(column):
        return browser.evaluate(f"""{{
          const table = document.querySelector("table.results");
          table.tHead.rows[1].cells[{column}].querySelector("button").click();
          [...table.rows].slice(2).map((row) => row.cells[0].textContent).join(" ");
        }}""")

    browser.open(file)
    assert [click(6), click(6), click(6)] == ["c a d b Avg", "d a c b Avg", "d a b c Avg"]
    assert click(0) == "a b c d Avg"


def test_a_long_list_is_unpacked_as_it_is_asked_for(browser, tmp_path):
    count = MOST_PLAIN_RUNS + 150
    runs = [*series("a", 1, count - 1), record("z</script>", "a", drawing=SQUARE)]
    text = report_page([arrange("trial", runs)])
    assert f"Only the first {MOST_ROWS} of {count} show" in text
    assert text.count('<details class="run') == MOST_PLAIN_RUNS
    (tmp_path / "long.html").write_text(text, encoding="utf-8")
    browser.open(tmp_path / "long.html")
    choose(browser, "Instance", "z</script>")
    assert shown(browser, 1) == ["z</script>, k = 7"]
    assert browser.evaluate("document.querySelectorAll('.run .route').length") == 1
    choose(browser, "Instance", "all")
    for visible in range(200, count, 200):
        shown(browser, visible)
        browser.evaluate("document.getElementById('more').click()")
    assert shown(browser, count)[:-1] == [f"case {n}, k = 7" for n in range(count - 1)]


def test_an_early_records_late_tour_is_named_as_late():
    run = record(lb=None, ub=125, history=[(1, None, 200), (3, None, 125)], time_limit=1, seconds=3)
    assert "After the limit, not counted" in report_page([arrange("trial", [run])])
