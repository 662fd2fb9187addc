"""The exact engine and the evolutionary optimisers."""
