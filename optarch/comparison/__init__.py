"""Repeated runs of optimisers at equal budgets, with their scores and statistics."""
