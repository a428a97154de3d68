"""From a text or a `workbook`'s sheet to a `table` of cells, whatever they mean.

`separators` decides once what parts the cells, with `spaces` for columns that only blanks part.
`header` is the one search for a header.
"""
