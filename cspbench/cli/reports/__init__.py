"""The commands that read stored records and never solve, and the `printing` that they share."""
