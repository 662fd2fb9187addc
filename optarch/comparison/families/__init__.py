"""Seeded families of invented problems, of any size, as dicts for `load`."""
