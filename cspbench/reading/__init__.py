"""Users' files as plain data. A reader in `formats/` gives a `graph`."""
