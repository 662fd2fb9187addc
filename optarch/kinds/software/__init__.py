"""The `software` kind."""
