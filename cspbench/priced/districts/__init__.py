"""Bounds for a map whose gap is too wide for one tree: each district gets a tree of its own."""
