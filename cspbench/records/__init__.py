"""A stored run: what it holds, its drawing, its JSON format and the migration of earlier ones, its
file name, and its folder.
"""
