"""The one way in which we call HiGHS, so that it neither needs nor leaves a pool of threads."""

from typing import Any

import highspy


def new_highs() -> Any:
    """Return an empty model that prints nothing and uses one thread."""
    highs = highspy.Highs()
    set_options(highs, output_flag=False, threads=1)
    return highs


def set_options(highs: Any, **options: object) -> None:
    for name, value in options.items():
        check_status(highs.setOptionValue(name, value))


def run_highs(highs: Any) -> Any:
    """Solve, and return the model's status.

    HiGHS keeps the pool of its first solve, and refuses any later one that asks for another number
    of threads. So the caller's pool is ended first, and ours afterwards.
    """
    highspy.Highs.resetGlobalScheduler(True)
    try:
        highs.run()
    finally:
        highspy.Highs.resetGlobalScheduler(True)
    return highs.getModelStatus()


def check_status(status: Any) -> None:
    if status == highspy.HighsStatus.kError:
        raise RuntimeError("HiGHS refused a change to its model")
