"""Evaluated designs and the results that hold them."""
