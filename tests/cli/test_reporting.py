"""The commands that read records: table, compare, report and plot."""

import csv
import io
from pathlib import Path

import pytest
from click.testing import CliRunner

from cspbench.cli import main
from tests.report.samples import SQUARE, heuristic, record, series, store


def cspbench(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)


@pytest.fixture
def results(tmp_path):
    runs = [
        record(drawing=SQUARE, history=[(0.5, 50, 120)]),
        record(method="CSP-I&Fh", lb=90, ub=130, drawing=SQUARE),
        record("village"),
    ]
    store(tmp_path / "results" / "shipped" / "small", runs)
    store(tmp_path / "results" / "small", [record(seconds=7, time_limit=3600)])
    return tmp_path / "results"


@pytest.mark.parametrize("form", ["text", "markdown", "latex"])
def test_each_experiment_has_its_own_table(results, form):
    done = cspbench("table", results, "--format", form)
    assert (done.exit_code, done.stderr) == (0, "")
    assert "Experiment shipped/small: time limit 60 s; solver SCIP" in done.stdout
    assert "Experiment small: time limit 3600 s; solver SCIP" in done.stdout
    assert "\x1b" not in done.stdout


def test_csv_is_one_table(results):
    rows = csv.DictReader(io.StringIO(cspbench("table", results, "--format", "csv").stdout))
    assert [row["Experiment"] for row in rows] == ["shipped/small"] * 3 + ["small"] * 2


def test_the_files_do_not_depend_on_where_table_starts(results, monkeypatch):
    folder = results / "shipped" / "small"
    cspbench("table", results)
    written = (folder / "table.csv").read_text()
    monkeypatch.chdir(folder)
    assert cspbench("table", ".", "--format", "csv").stdout == written


def test_table_prints_when_it_cannot_write(results):
    (results / "small" / "results.csv").mkdir()  # unlike permissions, this also stops root
    done = cspbench("table", results / "small")
    assert done.exit_code == 0
    assert "town" in done.stdout
    assert "not up to date" in done.stderr


def test_an_output_encoding_that_lacks_a_name(tmp_path):
    folder = store(tmp_path, [record("Łódź")])
    done = CliRunner(charset="cp1252").invoke(main, ["table", str(folder)], catch_exceptions=False)
    assert r"\u0141ód\u017a" in done.stdout


def test_a_damaged_record_costs_only_itself(results):
    (results / "small" / "runs" / "cut.json").write_text("{")
    done = cspbench("table", results / "small")
    assert "town" in done.stdout
    assert "cut.json" in done.stderr
    assert "Left out as damaged: 1 record, cut.json." in done.stdout


@pytest.mark.parametrize("command", ["table", "compare", "report"])
def test_a_contradiction_between_experiments_gives_exit_1(results, command):
    store(results / "wrong", [record(lb=101, ub=101, status="optimal")])
    done = cspbench(command, results)
    assert done.exit_code == 1
    assert done.stderr.startswith("contradiction: town, k = 7")
    assert done.stdout
    assert "No bound contradicts" not in done.stdout


@pytest.mark.parametrize("command", ["table", "compare", "report"])
@pytest.mark.parametrize(("name", "cause"), [("absent", "no such folder"), (".", "no records")])
def test_a_wrong_folder_gets_one_line(tmp_path, command, name, cause):
    done = cspbench(command, tmp_path / name)
    assert (done.exit_code, done.stdout, done.stderr.count("\n")) == (2, "", 1)
    assert cause in done.stderr


def test_two_folders(results):
    done = cspbench("compare", results / "shipped", results / "small")
    assert done.exit_code == 0
    assert "town, k = 7 CSP-I slower 1.00 s 7.00 s" in " ".join(done.stdout.split())
    store(results / "small", [record(method="Compact", lb=9, ub=9, instance="village")])
    assert cspbench("compare", results / "shipped", results / "small").exit_code == 1


def test_compare_names_the_better_method(tmp_path):
    store(tmp_path / "one", series("CSP-I", 8))
    store(tmp_path / "two", series("CSP-I&Fh", 2))
    for options, answer in (
        ("", "CSP-I&Fh CSP-I A is faster 8 0.25"),
        ("--method i --method fh", "CSP-I CSP-I&Fh B is faster 8 4.00"),
    ):
        assert answer in " ".join(cspbench("compare", tmp_path, *options.split()).stdout.split())
    done = cspbench("compare", tmp_path, "--method", "fvp")
    assert (done.exit_code, done.stdout, done.stderr.count("\n")) == (2, "", 1)


@pytest.mark.parametrize("command", ["table", "compare", "report"])
def test_a_record_of_a_later_format_is_refused_and_left_alone(results, command):
    later = results / "small" / "runs" / "later.json"
    later.write_text('{"format_version": 99}')
    before = {path: path.read_bytes() for path in results.rglob("*.*")}
    done = cspbench(command, results)
    assert (done.exit_code, done.stdout, done.stderr.count("\n")) == (2, "", 1)
    assert "later.json" in done.stderr
    assert {path: path.read_bytes() for path in results.rglob("*.*")} == before


def test_report_writes_one_page(results):
    done = cspbench("report", results / "small")
    assert done.stdout == f"{results / 'small' / 'report.html'}\n"
    assert "1 of 1 runs proved optimal" in (results / "small" / "report.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("figure", "options", "title"),
    [
        ("tour", "--instance TOWN", "length 100"),
        ("tour", "--method fh", "length 130"),
        ("bounds", "--instance town -k 7 --method i --seed 0", "Lower bound, ending at 100"),
        ("profile", "", "1 instance run by all"),
        ("proved", "", "CSP-I: 2 of 2"),
    ],
)
def test_plot(results, tmp_path, figure, options, title):
    path = tmp_path / "figure.svg"
    assert cspbench("plot", figure, results / "shipped", path, *options.split()).exit_code == 0
    assert title in path.read_text("utf-8")


def test_plot_takes_one_record(results, tmp_path):
    (source,) = (results / "small" / "runs").iterdir()
    assert cspbench("plot", "bounds", source, tmp_path / "a.pdf").exit_code == 0
    assert (tmp_path / "a.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize(
    ("figure", "source", "options", "cause"),
    [
        ("tour", ".", "", "2 experiments"),
        ("tour", "shipped", "", "2 instances fit; choose one with --instance"),
        ("bounds", "shipped", "--instance town", "2 runs fit; choose one with --method"),
        ("tour", "shipped", "--instance twon", "did you mean 'town'"),
        ("tour", "shipped", "-k 8", "no run fits"),
        ("tour", "shipped", "--instance village", "no coordinates"),
    ],
)
def test_plot_says_what_it_needs(results, tmp_path, figure, source, options, cause):
    done = cspbench("plot", figure, results / source, tmp_path / "a.svg", *options.split())
    assert done.exit_code == 2
    assert cause in done.stderr


@pytest.mark.parametrize("command", [["report", "--out"], ["plot", "proved"]])
def test_no_report_replaces_what_it_reads(results, command):
    folder = results / "small"
    (folder / "known.csv").write_text("instance,ub\ntown,100\n")
    for kept in (*(folder / "runs").iterdir(), folder / "known.csv"):
        before = kept.read_bytes()
        (link := results / f"{kept.stem}.{'html' if command[0] == 'report' else 'svg'}").symlink_to(
            kept
        )
        for target in (kept, link):
            words = [command[0], folder, command[1]] if "--out" in command else [*command, folder]
            done = cspbench(*words, target)
            assert (done.exit_code, kept.read_bytes()) == (2, before)
            assert "must not replace it" in done.stderr


def test_a_study_of_heuristics_in_every_format(tmp_path):
    runs = [
        heuristic(f"case {case}", 100 + case % 3 + more, f"=a&b p={more}", seed=seed)
        for case in range(7)
        for more in (0, 1, 2)
        for seed in (0, 1)
    ]
    store(tmp_path, runs)

    def rows(*arguments):
        done = cspbench(*arguments, tmp_path, "--format", "csv")
        assert (done.exit_code, done.stderr) == (0, "")
        return list(csv.DictReader(io.StringIO(done.stdout)))

    first = rows("table", "--columns", "hits,excess", "--method", "=a&b p=2")[0]
    assert list(first.items())[4:6] == [("'=a&b p=2 Hits", "0"), ("'=a&b p=2 Excess", "2.00")]
    assert "p=1 Worst" in (tmp_path / "table.csv").read_text()
    first = rows("compare")[0]
    assert (first["Method"], first["Mean rank"]) == ("'=a&b p=0", "1.00")
    assert first["Notes"].startswith("Friedman's test: chi-square 14.00")
    assert r"=a\&b p=0 & 7 & 1.00" in cspbench("compare", tmp_path, "--format", "latex").stdout
    assert "| Mean rank |" in " ".join(
        cspbench("compare", tmp_path, "--format", "markdown").stdout.split()
    )
    page = Path(cspbench("report", tmp_path).stdout.strip()).read_text("utf-8")
    for words in ("7 of 7 cases reach the best", "Time to best", "Friedman", "Excess against time"):
        assert words in page


def test_a_figure_of_some_methods_keeps_the_best_tour_of_all(tmp_path):
    store(tmp_path, [record(), heuristic("town", 101)])
    for options, reached in (([], "ILS: 0 of 1"), (["--target", "1"], "ILS: 1 of 1")):
        cspbench("plot", "target", tmp_path, tmp_path / "a.svg", "--method", "ils", *options)
        assert reached in (tmp_path / "a.svg").read_text("utf-8")


@pytest.mark.parametrize(("options", "drawn"), [([], False), (["--with-homes"], True)])
def test_the_homes_in_an_early_record_are_drawn_only_on_request(tmp_path, options, drawn):
    kept = Path(__file__).parents[1] / "promises" / "release-444a443" / "kept"
    cspbench("report", kept, "--out", tmp_path / "a.html", *options)
    assert ('<path class="homes"' in (tmp_path / "a.html").read_text("utf-8")) == drawn
    cspbench("plot", "tour", next(kept.glob("runs/town*.json")), tmp_path / "a.svg", *options)
    assert ("Home" in (tmp_path / "a.svg").read_text("utf-8")) == drawn


def test_a_page_replaces_no_other_kind_of_file(results):
    for name in ("town.tsp", "mine.c", "mine"):
        (kept := results / name).write_text("the runs were made from this")
        done = cspbench("report", results / "small", "--out", kept)
        assert (done.exit_code, kept.read_text()) == (2, "the runs were made from this")
    for _ in range(2):
        assert cspbench("report", results / "small", "--out", results / "page").exit_code == 0
