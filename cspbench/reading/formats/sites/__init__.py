"""Sites in files: `sites_file` finds the table, `rows` its vertices, and `values` its columns."""
