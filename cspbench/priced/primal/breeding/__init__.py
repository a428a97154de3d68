"""A `population` breeds by `crossover`, which has a version for `one_way` costs."""
