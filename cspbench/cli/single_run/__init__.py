"""What `cspbench solve` does once it has a job. `answer` makes the run, prints its `summary`, and
writes the `outputs`.
"""
