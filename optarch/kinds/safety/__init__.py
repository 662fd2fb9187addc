"""The `safety` kind."""
