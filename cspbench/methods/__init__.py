"""Methods by name, and the checks around every run of one. `solve` joins the two."""
