"""`pymoo-ga`: pymoo's genetic algorithm, on the first objective."""

from pymoo.algorithms.soo.nonconvex.ga import GA

from optarch.search.evolution.methods.pymoo_loop import integer_search

search = integer_search(lambda objectives, **settings: GA(**settings), first_only=True)
