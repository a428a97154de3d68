"""A config, and the jobs that it leaves to do. `config_file` reads it, and `plan` turns it into
jobs and asks `resume` which of them the stored records make needless.
"""
