"""A stored run: what it holds, its drawing, its JSON format, its file name, and its folder."""
