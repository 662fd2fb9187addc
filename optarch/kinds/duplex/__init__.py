"""The `duplex` kind."""
