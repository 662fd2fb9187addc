"""A program of modules as failure data: its keys, and Novikov's models of it."""
