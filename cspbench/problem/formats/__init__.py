"""Readers of the files that describe an instance."""
