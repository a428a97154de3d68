import sys
from types import SimpleNamespace

import pytest

from cspbench.execution.local.memory import peak_mb


@pytest.mark.parametrize(("platform", "reported"), [("linux", 3 * 2**10), ("darwin", 3 * 2**20)])
def test_each_system_has_its_unit(monkeypatch, platform, reported):
    monkeypatch.setattr(sys, "platform", platform)
    assert peak_mb(SimpleNamespace(ru_maxrss=reported)) == 3
