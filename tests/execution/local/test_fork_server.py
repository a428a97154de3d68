import threading

from tests.lab import POINTS, alive, wait_until


def test_a_killed_server_costs_one_run(lab):
    def kill_server():
        runs.extend(lab.wait_at_gate())
        runs[0].parent().kill()

    runs, killer = [], threading.Thread(target=kill_server)
    killer.start()
    lab.config(methodologies="[gated, exact]")
    assert lab.run().exit_code == 1
    killer.join()
    results = lab.results()
    assert (results["gated"].status, results["gated"].lb) == ("error", 7)
    assert results["exact"].status == "optimal"
    wait_until(lambda: not alive(runs), seconds=10)


def test_every_job_is_warmed_up_for_its_own_size_off_the_clock(lab):
    # A plugin has no warm-up, so this stands in for the server's registry.
    (lab.folder / "site" / "sitecustomize.py").write_text(
        "import dataclasses, time\n"
        "from cspbench.experiment.job import MethodChoice\n"
        "def warm_up(solver, problem):\n"
        "    print(problem.stops, file=open('warmed', 'a'))\n"
        "    time.sleep(0.7 * (problem.stops == 6))\n"
        "build = MethodChoice.build\n"
        "MethodChoice.build = lambda self: dataclasses.replace(build(self), warm_up=warm_up)\n"
    )
    lab.instance("six", [*POINTS, (5, 5)])
    lab.config(instances="[five.tsp, six.tsp]", methodologies="everything", time_limit=0.6)
    assert lab.run().exit_code == 0
    assert (lab.folder / "warmed").read_text().split() == ["5", "6"]
    assert [row["status"] for row in lab.rows()] == ["feasible", "feasible"]
