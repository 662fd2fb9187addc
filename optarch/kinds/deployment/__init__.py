"""The `deployment` kind: which hardware is bought, and where each replica of a service runs."""
