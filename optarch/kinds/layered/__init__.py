"""The `layered` kind."""
