"""The drive against the mean walk: a `search` for rates, its `curve`, and how to `render` it."""
