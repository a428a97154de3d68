import shutil
import sys

import psutil
import pytest

from cspbench.experiment.config_file import read_config
from tests.lab import alive, assert_refused

# On the five points, the first tour has length 92 and the second 80.
MISBEHAVES = """#!/bin/sh
echo tour 0 1 2 3 4
case $1 in
  improves) echo "a remark"; echo "an aside" >&2; printf 'TOUR 0 2 1 3 4\\r\\nlb 79.5' ;;
  crashes) printf 'tour 0 2 1 3 4'; kill -SEGV $$ ;;
  fails) exit 3 ;;
  babbles) echo tour 0 2 one ;;
  skips) echo tour 0 1 2 ;;
  boasts) echo lb 93 ;;
  floods) head -c 3000000 /dev/zero | tr '\\0' x; echo tour 0; yes | head -n 600000 ;;
  strays) sleep 3600 & echo $! > strays; setsid sleep 3600 & echo $! >> strays ;;
  kills) trap '' TERM; kill 0 ;;
esac
"""
ENDINGS = {
    "improves": ("optimal", 80, None),
    "crashes": ("error", 92, "the program was ended by signal 11"),
    "fails": ("error", 92, "the program exited with code 3"),
    "babbles": ("error", 92, "printed 'tour 0 2 one': `tour` takes whole numbers"),
    "skips": ("error", 92, "printed 'tour 0 1 2': uncovered vertices: 3, 4"),
    "boasts": ("error", 92, "the lower bound 93, above a checked tour of length 92"),
    "floods": ("feasible", 92, None),
    "strays": ("feasible", 92, None),
    "kills": ("feasible", 92, None),
}


def entry(command, more=""):
    return f"[{{name: Mine, command: '{command}', {more}}}]"


def log_of(lab, word):
    return next(lab.experiment.glob(f"runs/*{word}*.log")).read_text()


def test_whatever_a_program_does_costs_one_run_and_keeps_its_tours(lab):
    lab.write("mine", MISBEHAVES)
    lab.config(methodologies=entry("./mine {how}", f"with: {{how: [{', '.join(ENDINGS)}]}}"))
    assert lab.run().exit_code == 1
    records = {record.parameters["how"]: record for record in lab.records()}
    for how, (status, ub, cause) in ENDINGS.items():
        result, error = records[how].result, records[how].error
        assert (result.method, result.status, result.ub) == (f"Mine how={how}", status, ub)
        assert cause in error if cause else error is None
        assert result.history[-1][2] == ub
    assert sorted(log_of(lab, "improves").splitlines()) == ["a remark", "an aside"]
    assert "Traceback" not in log_of(lab, "fails")
    assert len(log_of(lab, "floods")) == 2**16
    strays = list(map(int, (lab.folder / "strays").read_text().split()))
    assert (len(strays), list(filter(psutil.pid_exists, strays))) == (2, [])


def test_a_program_is_ended_at_its_limit_with_its_whole_group(lab):
    lab.write("mine", "#!/bin/sh\ntrap '' TERM HUP\nsleep 3600 &\necho $! > child\nwait\n")
    lab.config(methodologies=entry("./mine"), time_limit=0.5)
    lab.run()
    (record,) = lab.records()
    assert record.result.status in ("time_limit", "interrupted")  # The machine may have paused.
    assert "killed" not in record.result.statistics
    for child in lab.folder.glob("child"):
        assert not any(map(psutil.pid_exists, map(int, child.read_text().split())))


def test_an_interrupt_keeps_the_tours_and_ends_the_program(lab):
    lab.write("mine", "#!/bin/sh\necho tour 0 1 2 3 4\ntouch $$.waiting\nexec sleep 3600\n")
    lab.config(methodologies=entry("./mine"))
    runner, screen = lab.start_on_terminal("run", "trial.yaml")
    programs = lab.wait_at_gate()
    screen.wait_for("92")
    runner.terminate()
    screen.text_at_the_end_of(runner)
    assert [(r.status, r.ub) for r in lab.results().values()] == [("interrupted", 92)]
    assert alive(programs) == []


def test_words_are_filled_in_after_the_split_and_no_shell_sees_them(lab, monkeypatch):
    script = 'printf "%s\\n" "$@" "$PYTHONPATH"; head -n 1 "$1"; test -t 1 && echo tour 0 1 2 3 4'
    lab.write("study/mine", f"#!/bin/sh\n{script}\n")
    command = './mine {instance} {seed} {time_limit} --a={a} "{{a}} b" ; $HOME'
    values = 'with: {a: "x $(touch y); {seed}"}, seeds: 7'
    lab.config(instances="../five.tsp", methodologies=entry(command, values), time_limit="10m")
    shutil.move("trial.yaml", "study")
    monkeypatch.setenv("PYTHONPATH", "theirs")
    assert lab.call("run", "study/trial.yaml").exit_code == 0
    words = ["7", "600", "--a=x $(touch y); {seed}", "{a} b", ";", "$HOME", "theirs", "5"]
    assert log_of(lab, "Mine").splitlines()[1:] == words


def test_the_identity_is_the_contents_of_the_program_its_scripts_and_its_files(lab):
    for name in ("mine.py", "helper.py", "data/weights", "out.txt"):
        lab.write(name, "import helper\n")

    def version(python=sys.executable, size=1):
        more = f"files: data, with: {{size: {size}}}"
        lab.config(methodologies=entry(f"{python} mine.py out.txt {{size}}", more))
        return read_config(lab.folder / "trial.yaml").methods[0].version

    seen = [version()]
    lab.write("out.txt", "written by the program")
    assert version(size=2) == seen[0]
    for name in ("mine.py", "helper.py", "data/weights"):
        lab.write(name, "import helper  # edited\n")
        seen.append(version())
    assert len({*seen, version("python3 -O")}) == 5


def test_runs_of_an_edited_program_are_made_again_and_never_pooled(lab):
    lab.config(methodologies=entry("./mine"))
    for tour in ("0 1 2 3 4", "0 2 1 3 4"):
        lab.write("mine", f"#!/bin/sh\necho tour {tour}\n")
        messages = lab.run().stderr
    assert "Mine has changed since its stored runs" in messages
    assert sorted((row["ub"], row["in_table"]) for row in lab.rows()) == [
        ("80", "True"),
        ("92", "True"),
    ]
    assert lab.to_do() == []


def test_a_program_that_is_edited_during_an_experiment_still_runs_as_it_was(lab):
    edit = f"echo exit 1 > {lab.folder}/next; chmod +x next; mv next mine"
    lab.write("mine", f"#!/bin/sh\necho tour 0 1 2 3 4\ntest $1 = 1 || {{ {edit}; }}\n")
    lab.config(methodologies=entry("./mine {seed}"), seeds="0..1")
    assert lab.run().exit_code == 0
    assert (lab.folder / "mine").read_text() == "exit 1\n"
    assert [record.result.ub for record in lab.records()] == [92, 92]


@pytest.mark.parametrize(
    ("command", "more", "cause"),
    [
        ("./absent", "", "there is no program './absent'"),
        ("./plain", "", "./plain is not executable"),
        ("./mine {sead}", "", "unknown field '{sead}'; did you mean '{seed}'?"),
        ("./mine", "with: {size: 1}", "the command has no {size}"),
        ("./mine {seed}", "with: {seed: 1}", "{seed} is the run's own"),
        ('./mine "open', "", "cannot be split into words"),
        ("./mine", "files: absent.c", "no file 'absent.c'"),
        ("./mine", "function: a.py:b", "a command takes no 'function'"),
    ],
)
def test_a_wrong_command_is_refused_before_any_run(lab, command, more, cause):
    lab.write("mine", "#!/bin/sh\n")
    lab.write("plain", "text")
    lab.config(methodologies=entry(command, more))
    assert_refused(lab.run(), cause)
    assert not lab.experiment.exists()


def test_a_variant_is_refused_until_the_method_is_said_to_solve_it(lab):
    lab.write("mine", "#!/bin/sh\n")
    lab.config(methodologies=entry("./mine"), budget=50, depot=1)
    assert_refused(lab.run(), "has a budget", "`solves: [budget]`")
    lab.config(methodologies=entry("./mine", "solves: [budget]"), budget=50, depot=1)
    assert lab.to_do() == ["five depot=1 budget=50 k=0 Mine"]
