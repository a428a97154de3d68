"""Users' files as plain data. A reader returns what its file says, and knows no option's meaning.

`content` finds the reader for a file: in `tables/`, once it is cut into `cells/`, or in `tsplib/`,
`maps/`, `engines` or `benchmarks`. Each gives a `graph` or `links`.
`headings` has every heading that we know.
"""
