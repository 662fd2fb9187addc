"""`nsga2`: pymoo's NSGA-II, which keeps designs by their front and the room around them."""

from pymoo.algorithms.moo.nsga2 import NSGA2

from optarch.search.evolution.methods.pymoo_loop import integer_search

search = integer_search(lambda objectives, **settings: NSGA2(**settings))
