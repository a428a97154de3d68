"""Instances, tours and their file formats."""
