"""A config, and the jobs that it leaves to do. `config_file` reads it, by way of its `entries`.
`plan` has its `cases` loaded, turns them into jobs, and asks `resume` which of those the stored
records make needless. `kept` is for a referee.
"""
