"""What a user calls a vertex."""

Label = int | str
