"""A file a block kind: its keys, its options and the model it calls."""
