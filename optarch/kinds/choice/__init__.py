"""The `choice` kind."""
