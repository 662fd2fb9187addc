"""Continuous decisions: a search on their coarse grid, and then a local polish."""
