"""From a file to cells, whatever they mean.

`opening` gives every way to cut a text or a `workbook`'s sheet into a `table`. `header` finds the
way in which a header and its rows match, with `aligned` for columns that only blanks part.
"""
