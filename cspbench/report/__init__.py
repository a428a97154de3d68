"""Tables, comparisons and figures, made from records alone."""
