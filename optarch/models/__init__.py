"""A file a model: numbers in, numbers out. Knows nothing of files or search."""
