import os
from typing import NamedTuple

import numpy as np
import pytest

from cspbench.streets.store import Store


class Table(NamedTuple):
    values: np.ndarray


def test_a_table_is_made_once_for_each_question_and_again_if_damaged(cache):
    made = []

    def ask(*question):
        def make():
            made.append(question)
            return Table(np.arange(len(made) * 100))

        return len(Store("map").table(Table, make, *map(np.array, question)).values)

    assert [ask([1, 2], [3]), ask([1], [2, 3]), ask([1, 2], [3])] == [100, 200, 100]
    for path in cache.glob("*/*.npz"):
        content = path.read_bytes()
        path.write_bytes(content[:500] + b"!" + content[501:])
    assert [ask([1, 2], [3]), ask([1, 2], [3])] == [300, 300]


def test_a_folder_that_was_not_finished_is_not_used(cache):
    def fail(folder):
        (folder / "half").touch()
        raise KeyboardInterrupt

    store = Store("map")
    with pytest.raises(KeyboardInterrupt):
        store.folder("car", fail)
    (next(cache.iterdir()) / "car-draft-of-a-killed-run").mkdir()
    whole = store.folder("car", lambda folder: (folder / "whole").touch())
    assert [path.name for path in whole.iterdir()] == ["whole"]
    assert [path for path in whole.parent.iterdir() if path.is_dir()] == [whole]
    assert store.folder("car", fail) == whole


def test_only_maps_that_are_long_unused_are_removed(cache):
    for name in ("old", "used"):
        Store(name)
    for folder in cache.iterdir():
        os.utime(folder, (0, 0))
    Store("used")
    assert [folder.name.partition("-")[0] for folder in cache.iterdir()] == ["used"]
