"""The exact search inside a network."""
