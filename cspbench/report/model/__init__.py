"""From records to tables that know no format: `experiments` reads them into a `grid` of `rows`,
whose `cells` make the `table`.
"""
