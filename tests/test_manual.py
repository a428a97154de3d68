"""The manual's commands and examples work in the order of each page, and so do its links."""

import os
import platform
import re
import shlex
import shutil
import subprocess
import tomllib
import zipfile
from pathlib import Path

import pytest

import cspbench

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
TUTORIAL = ROOT / "docs" / "own-methods.md"
# These install or start servers. `.ci/run` and the tests of clusters do the like.
NOT_RUN = (
    "make ",
    "source ",
    "pip ",
    "export ",
    "local=",
    "dask ",
    "cspbench run quick --scheduler",
)
FIRST_CASE = ["--instance", "eil51", "--k", "7"]


def blocks(page):
    return re.findall(r"^```(\w*)\n(.*?)^```$", page.read_text(encoding="utf-8"), re.M | re.S)


WITH_EXAMPLES = [page for page in PAGES if blocks(page) and page != TUTORIAL]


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
    Path("mine").touch(0o755)  # the README's program
    Path("site/greedy.py").write_text(example("method-reference.md", "python"))
    project = tomllib.loads(example("method-reference.md", "toml"))["project"]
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


def save_the_files_of(page):
    text = page.read_text(encoding="utf-8")
    for name, content in re.findall(r"Save \w+ as `(.*)`:\n\n```\w*\n((?s:.*?))^```$", text, re.M):
        Path(name).write_text(content, encoding="utf-8")


@pytest.mark.parametrize("page", WITH_EXAMPLES, ids=lambda page: page.name)
def test_the_examples_of_a_page(page, desk):
    save_the_files_of(page)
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


def test_the_function_and_the_cuts_of_the_reference(lab):
    save_the_files_of(ROOT / "docs" / "method-reference.md")
    lab.write("trial.yaml", example("method-reference.md", "yaml").replace("0..9", "1"))
    assert lab.run().exit_code == 0
    results = lab.results()
    assert (results["Links"].status, results["Links"].ub) == ("optimal", 164)
    assert results["Links"].statistics["cuts"]["links"] > 0
    assert results["Greedy-2 stride=1"].tour != results["Greedy-2 stride=2"].tour


@pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler")
def test_the_tutorial_from_its_program_to_its_archive(lab):
    save_the_files_of(TUTORIAL)
    printed = ""
    for line in "".join(text for kind, text in blocks(TUTORIAL) if kind == "sh").splitlines():
        command, _, output = line.partition(" > ")
        if not line.startswith("cspbench "):
            subprocess.run(shlex.split(line), check=True, capture_output=True)
            continue
        outcome = lab.call(*shlex.split(command)[1:])
        assert outcome.exit_code == 0, (line, outcome.stderr)
        printed += outcome.stdout
        if output:
            lab.write(output, outcome.stdout)
    table, verdict = (text for kind, text in blocks(TUTORIAL) if kind == "text")
    assert verdict in printed
    if platform.libc_ver()[0] == "glibc":  # Another C library has another rand().
        for line in table.splitlines():
            assert " ".join(line.rstrip(" …").split()) in " ".join(printed.split())
    for column in ("Mine size=5", "Mine size=20", "CSP-Priced", "Salari"):
        assert column in Path("table.tex").read_text(encoding="utf-8")
    assert {"mine", "mine.c", "study.yaml"} < set(zipfile.ZipFile("study.zip").namelist())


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
