"""From a graph and the options to the `fields` of an instance.

That takes its `sites`, from the `columns` of its files, its `covers` and its `aims`. `amounts` puts
what the user typed into the units of the tables, and `summary` says how it all was read.
"""
