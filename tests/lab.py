"""A folder to run the real command line in, with tiny instances and faulty methods at hand."""

import contextlib
import csv
import itertools
import os
import pty
import select
import shutil
import subprocess
import sys
import time
from pathlib import Path

import psutil
from click.testing import CliRunner

import cspbench
from cspbench.cli import main
from cspbench.experiment.job import Job
from cspbench.experiment.method_choice import MethodChoice
from cspbench.methods import registry
from cspbench.methods.run import Settings
from cspbench.records.store import read_records
from tests import faulty_methods

# With k = 0 the shortest tour has length 80, and the one in this order 92.
POINTS = [(0, 0), (20, 0), (10, 0), (20, 20), (0, 20)]
# Tests wait for events. This many seconds only end a test that hangs, so nothing comes near them.
PATIENCE = 600
_TICKS = itertools.count()


class Lab:
    def __init__(self, folder, monkeypatch):
        self.folder = folder
        self.experiment = folder / "results" / "trial"
        self._started = []
        monkeypatch.chdir(folder)
        monkeypatch.syspath_prepend(folder / "site")
        monkeypatch.setenv("GATE", str(folder / "gate"))
        paths = [folder / "site", Path(__file__).parents[1]]
        monkeypatch.setenv("PYTHONPATH", os.pathsep.join(map(str, paths)))
        self.install("faults", {n: f"tests.faulty_methods:{n}" for n in faulty_methods.__all__})
        self.instance("five")

    def install(self, package, entry_points, version="1.0"):
        """Leave what pip would."""
        for earlier in self.folder.glob(f"site/{package}-*.dist-info"):
            shutil.rmtree(earlier)
        info = self.folder / "site" / f"{package}-{version}.dist-info"
        info.mkdir(parents=True)
        metadata = f"Metadata-Version: 2.1\nName: {package}\nVersion: {version}\n"
        (info / "METADATA").write_text(metadata)
        lines = "".join(f"{name} = {target}\n" for name, target in entry_points.items())
        (info / "entry_points.txt").write_text(f"[cspbench.methods]\n{lines}")
        os.utime(info.parent, (0, next(_TICKS)))  # importlib caches by time
        registry._plugins.cache_clear()

    def instance(self, name, points=POINTS):
        rows = "".join(f"{i} {x} {y}\n" for i, (x, y) in enumerate(points, 1))
        path = self.folder / f"{name}.tsp"
        path.parent.mkdir(exist_ok=True)
        head = f"TYPE: TSP\nDIMENSION: {len(points)}\nEDGE_WEIGHT_TYPE: EUC_2D\n"
        path.write_text(f"{head}NODE_COORD_SECTION\n{rows}")

    def config(self, **keys):
        keys = {"instances": "five.tsp", "k": 0, "methodologies": "exact", **keys}
        lines = [f"{key}: {value}\n" for key, value in keys.items() if value is not None]
        (self.folder / "trial.yaml").write_text("".join(lines))

    def write(self, name, text):
        """Save a file. One that starts with #! is a program."""
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
        path.chmod(0o755 if text.startswith("#!") else 0o644)
        return path

    def call(self, *arguments):
        """Run a command in this process. Its runs still get processes of their own."""
        return CliRunner().invoke(main, arguments, prog_name="cspbench", catch_exceptions=False)

    def run(self, *options):
        return self.call("run", "trial.yaml", *options)

    def to_do(self, *options):
        outcome = self.run("--dry-run", *options)
        assert outcome.exit_code == 0, outcome.stderr
        return outcome.stdout.splitlines()

    def start(self, *arguments, module="cspbench", **options):
        streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        command = [sys.executable, "-m", module, *arguments]
        process = subprocess.Popen(command, start_new_session=True, **{**streams, **options})
        self._started.append(process)
        return process

    def start_on_terminal(self, *arguments):
        """Return the process, and the screen on which it shows its progress."""
        ours, theirs = pty.openpty()
        environment = {**os.environ, "TERM": "xterm", "COLUMNS": "100"}
        process = self.start(*arguments, stderr=theirs, env=environment)
        os.close(theirs)
        return process, Screen(ours)

    def alter_methods(self, change):
        """Pass each method that a run's process builds through a function of `faulty_methods`."""
        (self.folder / "site" / "sitecustomize.py").write_text(
            "from cspbench.experiment.job import MethodChoice\n"
            f"from tests.faulty_methods import {change.__name__} as change\n"
            "MethodChoice.build = lambda self, build=MethodChoice.build: change(build(self))\n"
        )

    def wait_at_gate(self, count=1):
        """Return the processes of the runs that wait at the gate, once there are enough."""
        wait_until(lambda: len(list(self.folder.glob("*.waiting"))) >= count)
        return [psutil.Process(int(path.stem)) for path in self.folder.glob("*.waiting")]

    def open_gate(self):
        (self.folder / "gate").touch()

    def records(self):
        return read_records(self.experiment)

    def results(self):
        return {record.result.method: record.result for record in self.records()}

    def rows(self, experiment=None):
        with ((experiment or self.experiment) / "results.csv").open(encoding="utf-8-sig") as file:
            return list(csv.DictReader(file))

    def close(self):
        self.open_gate()
        for process in self._started:
            process.kill()
            process.communicate()
        registry._plugins.cache_clear()
        for path in self.folder.glob("site/*.py"):  # The next lab may have another of that name.
            sys.modules.pop(path.stem, None)


class Screen:
    """All that a process has written to its terminal."""

    def __init__(self, descriptor):
        self._descriptor, self._shown = descriptor, bytearray()

    def text(self):
        with contextlib.suppress(OSError):  # Nobody writes to it any more.
            while select.select([self._descriptor], [], [], 0)[0]:
                if not (more := os.read(self._descriptor, 4096)):
                    break
                self._shown += more
        return self._shown.decode(errors="replace")

    def wait_for(self, text):
        wait_until(lambda: text in self.text())

    def text_at_the_end_of(self, process):
        wait_until(lambda: self.text() and process.poll() is not None)  # A full screen blocks it.
        with contextlib.closing(self):
            return self.text()

    def close(self):
        os.close(self._descriptor)


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)


def alive(processes):
    """Return those that have not ended. An orphan stays a zombie until it is reaped."""
    living = []
    for process in processes:
        with contextlib.suppress(psutil.NoSuchProcess):
            if process.status() != psutil.STATUS_ZOMBIE:
                living.append(process)
    return living


def assert_refused(outcome, *words):
    assert (outcome.exit_code, outcome.stdout) == (2, "")
    (line,) = outcome.stderr.splitlines()
    for word in words:
        assert word in line


def job_for(method, **settings):
    return Job(
        experiment="trial",
        instance=cspbench.load("five.tsp", k=0),
        method=MethodChoice(name=method),
        parameters={},
        settings=Settings(solver="faults", **settings),
    )
