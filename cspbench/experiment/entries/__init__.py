"""The items of a config's two lists: its `instances` and its `methods`."""
