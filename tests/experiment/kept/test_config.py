from pathlib import Path


def left_by_the_kept_config(lab):
    outcome = lab.call("run", "results/trial/config.yaml", "--dry-run", "--force")
    return outcome.stderr.splitlines()[0], outcome.stdout.splitlines()


def test_it_has_the_options_of_its_run_and_a_part_never_replaces_the_whole(lab):
    lab.config(k="[0, 1]")
    for k in "01":
        lab.run("--k", k, "--time-limit", "7m")
        said, runs = left_by_the_kept_config(lab)
        assert ("limit of 420 s" in said, runs) == (True, [f"five k={k} exact"])
    lab.run()
    lab.run("--k", "2")
    assert left_by_the_kept_config(lab)[1] == ["five k=0 exact", "five k=1 exact"]


def test_only_our_own_copies_are_replaced(lab):
    theirs = [
        lab.write(f"results/trial/{name}", "instances: x") for name in ("config.yaml", "known.csv")
    ]
    lab.config(methodologies="{name: exact, seeds: 0}")
    lab.run()
    assert [path.read_text() for path in theirs] == ["instances: x"] * 2
    for path in theirs:
        path.unlink()
    known = lab.write("literature.csv", "instance,ub\nfive,80\n")
    lab.config(known=known.name)
    lab.run()
    assert Path("results/trial/known.csv").read_text() == known.read_text()
    lab.config()
    lab.run()
    assert not Path("results/trial/known.csv").exists()
