"""The command `run`. It chooses one of the `executors`, and has it do the `work` of a config."""
