import html
import re

import pytest
from markdown_it import MarkdownIt  # rich brings it

from cspbench.printable import printable
from cspbench.report.render.markdown import table_markdown
from tests.report.samples import HOSTILE_NAMES, record, table_of


def rendered(table):
    return MarkdownIt().enable(["table", "strikethrough"]).render(table_markdown(table))


def test_bold_and_underline():
    cells = re.findall(r"<td[^>]*>(.*)</td>", rendered(table_of(record())))
    assert cells[4:7] == ["<strong>100</strong>", "<ins><strong>0</strong></ins>", "1.00"]


@pytest.mark.parametrize("name", [*HOSTILE_NAMES, "&amp;", "# x", "~~x~~", "a\\|b"])
def test_names_stay_text(name):
    twins = (record(name, name, parameters={"version": version}) for version in (1, 2))
    page = rendered(table_of(*twins, label=name))
    text = html.escape(printable(name), quote=False)
    assert f">{text}</td>" in page
    assert f">{text} #1 LB</th>" in page
    assert f"<p>Experiment {text}:" in page
    assert f"<li>{text} #2 has" in page
