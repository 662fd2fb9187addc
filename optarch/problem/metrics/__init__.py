"""Metrics: their names, their columns, and the figures of single blocks."""
