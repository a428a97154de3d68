"""The command `run`, which chooses one of the `executors` and has it do the `work` of a config, and
what a referee asks of its results: an `archive`, and the `audit` of `verify DIR`.
"""
