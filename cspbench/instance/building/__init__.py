"""From a graph and the options to the `fields` of an instance.

That takes its `sites`, its `covers` and its `aims`, and ends with `remarks` on how it was read.
"""
