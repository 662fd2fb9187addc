"""Checked mappings from a problem file, and the types of their keys."""
