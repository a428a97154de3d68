"""An instance for other programs: as `plain` numbers, or as a `flow_model` for a MIP solver."""
