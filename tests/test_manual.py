"""The manual's commands and examples work in the order of each page, and so do its links."""

import os
import re
import shlex
import shutil
import tomllib
from pathlib import Path

import pytest

import cspbench

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
# These install or start servers. `.ci/run` and the tests of clusters do the like.
NOT_RUN = ("make ", "source ", "pip ", "local=", "dask ", "cspbench run quick --scheduler")
FIRST_CASE = ["--instance", "eil51", "--k", "7"]


def blocks(page):
    return re.findall(r"^```(\w*)\n(.*?)^```$", page.read_text(encoding="utf-8"), re.M | re.S)


def example(page, language, start=""):
    found = blocks(ROOT / "docs" / page)
    return next(text for kind, text in found if kind == language and text.startswith(start))


@pytest.fixture
def desk(lab):
    """A folder with all that the pages take for granted."""
    shutil.copytree(ROOT / "configs", "configs")
    for copy in ("shipped/small", "shipped/medium", "small"):
        shutil.copytree(ROOT / "results" / "shipped" / Path(copy).name, f"results/{copy}")
    for name in ("towns.csv", "stops.txt"):
        Path(name).write_text(example("instances.md", "csv"))
    Path("covers.txt").write_text(example("instances.md", "", "# covers.txt"))
    Path("site/greedy.py").write_text(example("own-methods.md", "python"))
    project = tomllib.loads(example("own-methods.md", "toml"))["project"]
    lab.install(project["name"], project["entry-points"]["cspbench.methods"])
    return lab


def run_commands(desk, text):
    printed = ""
    for line in text.replace("\\\n", "").splitlines():
        if line.startswith(NOT_RUN):
            continue
        program, command, *arguments = shlex.split(line, comments=True)
        if program == "cd":
            os.chdir(command)
            continue
        assert program == "cspbench"
        outcome = desk.call(command, *arguments, *(FIRST_CASE if command == "run" else []))
        assert outcome.exit_code == 0, (line, outcome.stderr)
        if command == "verify":
            assert line.partition("# ")[2] in outcome.stdout
        printed += outcome.stdout
    return printed


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=lambda p: p.name)
def test_the_examples_of_a_page(page, desk):
    printed = ""
    for language, text in blocks(page):
        if language == "sh":
            printed += run_commands(desk, text)
        elif language == "text":  # what the commands print, but for the time and the search
            for line in text.splitlines():
                assert line.startswith(("seconds", "nodes", "…")) or line.rstrip(" …") in printed
        elif language == "python":
            exec(text, {"cspbench": cspbench})
        elif language == "yaml":
            Path("mine.yaml").write_text(text)
            assert desk.call("run", "mine.yaml", "--dry-run").exit_code == 0
        elif language == "csv":
            Path("mine.csv").write_text(text)
            assert cspbench.load("mine.csv", k=0).n == text.count("\n") - 1


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_of_a_page(page):
    links = re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8"))
    for file, section in links:
        target = page.parent / file if file else page
        assert target.exists(), file
        if section:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.M)
            slugs = [re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in headings]
            assert section in slugs, f"{file}#{section}"
