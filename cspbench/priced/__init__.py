"""CSP-Priced: our own branch-cut-and-price, described in docs/priced.md."""
