import re
import shutil
import subprocess

import pytest

from cspbench.report.compare.questions import compare_experiments
from cspbench.report.model.grid import arrange
from cspbench.report.model.listing import Listing
from cspbench.report.render.latex import latex_document, listing_latex, table_latex
from cspbench.report.render.latex_text import as_text
from tests.report.samples import HOSTILE_NAMES, heuristic, record, seven_methods, table_of

needs_tex = pytest.mark.skipif(
    not (shutil.which("pdflatex") and shutil.which("pdftotext")),
    reason="pdflatex and pdftotext are not both on PATH",
)


def compile_pages(folder, source):
    """Return the words of each page, once it is sure that no word runs off the paper."""
    (folder / "main.tex").write_text(source)
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "main.tex"]
    log = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    assert log.returncode == 0, log.stdout[-2000:]
    assert not re.search("Overfull|Font Warning|undefined", log.stdout)

    def words(*options):
        command = ["pdftotext", "-layout", *options, "main.pdf", "-"]
        text = subprocess.check_output(command, cwd=folder, encoding="utf-8")
        return [" ".join(page.split()) for page in text.split("\f")[:-1]]

    long_side = 842 if "a4paper" in source else 792
    inside = words("-x", "8", "-y", "0", "-W", str(long_side - 16), "-H", "620")
    assert inside == words()
    return inside


def test_highlights_and_the_papers_headings():
    fragment = table_latex(table_of(record(method="CSP-I&Fvp-X"), record(method="Compact", lb=80)))
    assert r"\textit{CSP-I\&F\textsubscript{vp}-X}" in fragment
    assert r"\textbf{100} & \underline{\textbf{0}} & 1.00 & & 80 & 25.00 & 60.0 \\" in fragment


@pytest.mark.parametrize(
    ("text", "latex"),
    [
        ("a_b&c%", r"a\_b\&c\%"),
        ("a--b", "a-{}-b"),
        ("Zu\u0308rich", r"Z\"{u}rich"),
        ("ε≤1", r"$\varepsilon$$\leq$1"),
        ("東", "{[}U+6771{]}"),
        ("a\nb", r"a\textbackslash{}nb"),
    ],
)
def test_escapes(text, latex):
    assert as_text(text) == latex


@needs_tex
def test_every_character_that_is_spelled_out_compiles(tmp_path):
    spelled = [text for code in range(32, 0x2300) if "U+" not in (text := as_text(chr(code)))]
    lines = [r"\pagestyle{empty}\raggedright", *(f"x{text}{text}" for text in spelled)]
    assert "xεε" in compile_pages(tmp_path, latex_document(lines))[0]


@needs_tex
def test_seven_methods_fit_one_page_of_the_document(tmp_path):
    tables = [table_latex(table_of(*seven_methods(which))) for which in ("small", "medium")]
    small, medium = compile_pages(tmp_path, latex_document(tables))
    assert small.count("LB Gap Time") == 8
    assert medium.count("LB Gap Time") == 7
    assert "Part 1" not in small + medium
    assert "11102.50 0.11 808.42" in medium
    assert "Salari and Naji-Azimi (2012)" in small


@needs_tex
def test_the_fragment_needs_only_the_packages_that_it_names(tmp_path):
    fragment = table_latex(table_of(*seven_methods("small")))
    (tmp_path / "table.tex").write_text(fragment)
    packages = re.search(r"^% (\\usepackage.*)", fragment, re.MULTILINE)[1]
    source = (
        rf"\documentclass{{article}}{packages}\begin{{document}}\input{{table}}\end{{document}}"
    )
    first, second, *_ = compile_pages(tmp_path, source)
    assert "Continued on next page" in first
    assert first.count("LB Gap Time") == second.count("LB Gap Time") == 8
    assert "8325.67 0.00 23.28" in second


@needs_tex
def test_names_stay_text_and_too_many_methods_are_split(tmp_path):
    names = [*HOSTILE_NAMES, "*star", "[1cm]", "W" * 60, "".join(map(chr, range(0xC0, 0x180)))]
    records = [record(name) for name in names] + [record(method=name) for name in names]
    records.append(record(seed=1, lb=90, status="memory_limit"))
    fragment = table_latex(table_of(*records, label="".join(HOSTILE_NAMES[:6])))
    text = " ".join(compile_pages(tmp_path, latex_document([fragment])))
    assert fragment.isascii()
    assert "Part 2 of" in text
    for name in [*HOSTILE_NAMES[:5], r"\input{x}#", "*star", "[1cm]", "Zürich-Łódź--[U+6771]"]:
        assert name in text


@needs_tex
def test_a_study_of_heuristics_compiles(tmp_path):
    runs = [
        heuristic(f"u-{case}", 10000 + 37 * case * seed, name, seed=seed, family=case % 2 * "u_20")
        for name in HOSTILE_NAMES[:4]
        for case in range(8)
        for seed in range(2)
    ]
    listings = compare_experiments([arrange("a_b", runs)])
    fragments = [r"\pagestyle{empty}", table_latex(table_of(*runs)), *map(listing_latex, listings)]
    table, answers = compile_pages(tmp_path, latex_document(fragments))[-2:]
    assert "Best Mean Worst Excess Hits Time to best" in table
    assert "a_b&c% 8 2.50" in answers
    assert "Friedman" in answers


def test_a_listings_header_knows_its_widest_cells_in_the_first_pass():
    listing = Listing(title="t", headings=["A", "p"], rows=[["long name", "1"], ["x", "0.125"]])
    assert "long name & 0.125 \\kill\n\\toprule" in listing_latex(listing)
