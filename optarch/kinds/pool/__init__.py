"""The `pool` kind."""
