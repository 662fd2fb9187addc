"""The `multiprocessor` kind."""
