"""The `maintained` kind."""
