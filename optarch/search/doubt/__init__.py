"""Uncertain data: its errors, draws of them, and the search for a design that holds in most."""
