"""The speed benchmark. `make bench` runs it."""
