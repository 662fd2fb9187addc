"""Monte Carlo runs of each kind's rules of failure and repair, as a check on its formulas.

Nothing here may use optarch.models, the Markov core or a block's `hazard`.
"""
