"""Sites in files: `sites_file` finds the table and its labels, and `values` reads its columns."""
