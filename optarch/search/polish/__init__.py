"""Continuous decisions: a search on their coarse grid, and then a local polish."""

from optarch.search.polish.polishing import polished

__all__ = ["polished"]
