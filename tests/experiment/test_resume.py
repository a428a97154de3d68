import shutil
from dataclasses import replace

from cspbench.records.store import write_record
from tests.lab import POINTS, assert_refused


def test_only_a_change_of_content_makes_a_run_again(lab):
    lab.config(k="[0, 1]", methodologies="[exact, everything]")
    assert lab.run().exit_code == 0
    files = {path: path.stat().st_mtime_ns for path in lab.experiment.rglob("*")}
    assert "4 done, 0 to do" in lab.run().stderr
    assert files == {path: path.stat().st_mtime_ns for path in lab.experiment.rglob("*")}

    lab.config(k="[1, 0]", methodologies="[EVERYTHING, exact]")
    assert lab.to_do() == []
    assert lab.to_do("--k", "0", "--k", "2", "--method", "exact") == ["five k=2 exact"]
    assert len(lab.to_do("--force")) == 4
    shutil.copytree("results", "moved")
    assert lab.to_do("--out", "moved") == []
    lab.config(seeds="[0, 1]")
    assert lab.to_do() == ["five k=0 exact seed=1"]
    lab.config()
    lab.instance("five", [*POINTS[:-1], (0, 21)])
    assert lab.to_do() == ["five k=0 exact"]


def test_a_proved_run_stands_for_any_limit_that_it_fits_in(lab):
    lab.config(time_limit="1h")
    assert lab.run().exit_code == 0
    assert lab.to_do("--time-limit", "30m") == lab.to_do("--time-limit", "2h") == []
    assert lab.to_do("--time-limit", "0.000001") == ["five k=0 exact"]


def test_a_time_out_stands_for_its_own_limit_alone(lab):
    lab.config(methodologies="waits_for_the_limit", time_limit=0.2)
    assert lab.run().exit_code == 0
    assert lab.results()["waits_for_the_limit"].status == "time_limit"
    assert lab.to_do() == []
    for limit in ("1h", "0.000001"):
        assert lab.to_do("--time-limit", limit) == ["five k=0 waits_for_the_limit"]


def test_a_filtered_run_adds_and_copied_records_merge(lab):
    lab.config(k="[0, 1, 2]")
    lab.run("--k", "0")
    lab.run("--k", "1", "--out", "elsewhere")
    shutil.copytree("elsewhere", "results", dirs_exist_ok=True)
    assert lab.to_do() == ["five k=2 exact"]
    lab.run("--k", "2", "--instance", "FIVE")
    assert [row["k"] for row in lab.rows()] == ["0", "1", "2"]


def test_a_renamed_instance_gets_its_row_without_a_run(lab):
    lab.config()
    lab.run()
    lab.config(instances="{path: five.tsp, name: renamed}")
    assert "0 to do" in lab.run().stderr
    assert [row["instance"] for row in lab.rows()] == ["five", "renamed"]


def test_a_record_with_a_false_tour_does_not_stand(lab):
    lab.config()
    lab.run()
    (record,) = lab.records()
    write_record(lab.experiment, replace(record, result=replace(record.result, lb=79, ub=79)))
    assert lab.to_do() == ["five k=0 exact"]


def test_a_damaged_record_is_reported_once_and_made_again(lab):
    lab.config(k="[0, 1]")
    lab.run()
    next(lab.experiment.glob("runs/*k0*")).write_text("{")
    outcome = lab.run()
    assert (outcome.exit_code, outcome.stderr.count("damaged record")) == (0, 1)
    assert "1 done, 1 to do" in outcome.stderr
    assert len(lab.rows()) == 2


def test_a_run_without_its_certificate_does_not_satisfy_one_that_wants_it(lab):
    lab.config(methodologies="[priced, exact]", certify="true")
    assert lab.run().exit_code == 0
    (certificate,) = lab.experiment.glob("runs/*.cert")
    assert certificate.with_suffix(".json").is_file()
    assert "optimal: 80" in lab.call("verify", "five.tsp", str(certificate), "-k", "0").stdout
    assert lab.to_do() == []
    certificate.unlink()
    assert lab.to_do() == ["five k=0 CSP-Priced"]
    lab.config(methodologies="priced")
    assert (lab.to_do(), lab.to_do("--certify")) == ([], ["five k=0 CSP-Priced"])


def test_more_threads_make_another_run_of_a_method_that_uses_them(lab):
    lab.config(methodologies="[counts_threads, exact]")
    lab.run()
    lab.config(methodologies="[counts_threads, exact]", threads=2)
    assert lab.to_do("--threads", "1") == []
    outcome = lab.run()
    assert "warning: exact runs on one thread, not 2" in outcome.stderr
    assert "1 done, 1 to do" in outcome.stderr
    assert (lab.to_do(), lab.to_do("--threads", "3")) == ([], ["five k=0 counts_threads"])
    rows = {(r["threads"], r["nodes"], r["root_lp"], r["in_table"]) for r in lab.rows()}
    assert rows == {("1", "1", "12.5", "True"), ("2", "2", "12.5", "True"), ("1", "", "", "True")}


def test_a_record_of_a_later_format_is_refused_and_left_as_it_is(lab):
    lab.config(k="[0, 1]")
    lab.run("--k", "0")
    (path,) = lab.experiment.glob("runs/*")
    path.write_text('{"format_version": 4, "all else": "has changed"}')
    files = {path: path.read_bytes() for path in lab.experiment.rglob("*.*")}
    for outcome in (lab.run(), lab.run("--force"), lab.call("table", "results")):
        assert_refused(outcome, path.name, "record format 4 needs a newer cspbench")
    assert files == {path: path.read_bytes() for path in lab.experiment.rglob("*.*")}


def test_a_proof_that_comes_late_is_a_time_out_with_its_bounds(lab):
    lab.config(methodologies="proves_late", time_limit=0.1)
    assert lab.run().exit_code == 0
    assert [(row["status"], row["lb"], row["ub"]) for row in lab.rows()] == [
        ("time_limit", "80", "80")
    ]
    assert (lab.to_do(), len(lab.to_do("--time-limit", "1h"))) == ([], 1)


def test_instances_that_differ_only_in_their_sites_are_kept_apart(lab):
    lab.config(instances="{path: five.tsp, sites: sites.csv}", methodologies="exact_for_all")
    for cost in (1, 2):
        (lab.folder / "sites.csv").write_text(f"id,visit_cost\n1,{cost}\n")
        assert "0 done, 1 to do" in lab.run().stderr
    assert sorted((row["ub"], row["in_table"]) for row in lab.rows()) == [
        ("81", "True"),
        ("82", "True"),
    ]
    assert lab.to_do() == []
    assert_refused(lab.run("--method", "fh"), "CSP-I&Fh solves only the plain", "visit costs")


def test_runs_under_a_gurobi_env_are_kept_apart(lab):
    lab.config(methodologies="[compact, exact]", solver="gurobi")
    assert "warning" not in lab.run().stderr
    (file := lab.folder / "gurobi.env").write_text("Cuts 0\n")
    messages = lab.run().stderr
    assert "warning: gurobi.env in the current folder changes the search (Cuts=0)" in messages
    assert "1 done, 1 to do" in messages
    assert [(row["status"], row["in_table"]) for row in lab.rows()] == [("optimal", "True")] * 3
    assert '"gurobi.env": "Cuts=0"' in lab.call("table", "results").stdout
    assert lab.to_do() == []
    file.write_text("Cuts 1\n")
    assert lab.to_do() == ["five k=0 Compact"]
    file.unlink()
    assert lab.to_do() == []
