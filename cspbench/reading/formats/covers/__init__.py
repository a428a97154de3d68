"""Cover files. `cover_file` reads lists of vertices, by the `columns` that a header names, unless
the file is a matrix of `flags`.
"""
