"""Optimisers that learn about designs only by evaluating them, and the run that they share."""
