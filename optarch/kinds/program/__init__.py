"""The `program` kind."""
