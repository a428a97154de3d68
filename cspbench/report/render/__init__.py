"""Tables and figures in each format: text, Markdown, CSV, LaTeX, plots and one HTML page."""
