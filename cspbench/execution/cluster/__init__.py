"""Runs on Dask. The `executor` keeps some `workers` busy through a `session`, which sends each job
as a `task`. The scheduler is already running (`connection`), or is started here with Slurm or PBS
jobs for workers (`batch`).
"""
