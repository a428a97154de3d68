"""A config, and the jobs that it leaves to do. `config_file` reads it, by way of `instance_entry`
and `method_entry`. `plan` turns it into jobs, and asks `resume` which of them the stored records
make needless. `kept` is for a referee.
"""
