"""The driver's `page`: each round as a list of stops, and as a `picture` among its `streets`."""
