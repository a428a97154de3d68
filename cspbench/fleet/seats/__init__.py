"""What a capacity adds: the `riders`, and `hall`'s condition on them, tried by `walks`."""
