"""A dual simplex method for LPs with many dense rows, of which few are tight."""
