"""Workers that are batch jobs. The `scheduler` runs here, and a `pool` of `allocation`s is kept up
through the `commands` of `slurm` or `pbs`. Each job's `script` starts a `worker`, which gets in
with the `key_file`.
"""
