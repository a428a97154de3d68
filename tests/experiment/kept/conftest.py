import pytest

PROGRAM = "#!/bin/sh\ntouch ran\necho tour 0 1 2 3 4\necho lb 7\n"


@pytest.fixture
def study(lab):
    """An experiment with a certified run and a program's run, on one instance."""
    lab.write("mine", PROGRAM)
    lab.write("mine.c", "/* its source */")
    lab.write("literature.csv", "instance,ub,source\nfive,80,a paper\n")
    methods = "[priced, {name: Mine, command: './mine {instance}', files: mine.c}]"
    lab.config(methodologies=methods, certify="true", known="literature.csv")
    assert lab.run("--time-limit", "10m").exit_code == 0
    (lab.folder / "ran").unlink()
    return lab
