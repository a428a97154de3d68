"""A stored run: what it holds, its JSON format, its file name, and the folder that keeps it."""
