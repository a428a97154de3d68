"""Runs on Dask. The `executor` sends each job as a `task` to a scheduler that is already running
(`connection`) or that is started with Slurm or PBS jobs for workers (`batch`).
"""
