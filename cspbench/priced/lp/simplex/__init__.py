"""A dual simplex method for LPs with many dense rows, of which few are tight. The `model` holds a
`basis` with its dense `inverse`, and makes `pivots`.
"""
