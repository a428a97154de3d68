"""What each further unit of cost buys.

The `search` chooses budgets and has them solved. Its runs are pooled into a `curve` of the weight
served against the cost, which `render` makes a table, a CSV file and a figure of. `walking` does
the like for shorter walks.
"""
