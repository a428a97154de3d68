"""Finding the cuts that an LP point violates."""
