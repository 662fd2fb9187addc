"""The Monte Carlo engine. Each kind brings its rules of failure and repair, in its simulator.

Neither may use a kind's model, the Markov core or a block's `log_loss`, which they are to check.
"""
