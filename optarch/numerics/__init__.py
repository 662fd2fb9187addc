"""Probabilities, Markov chains and dominance. Knows nothing of designs."""
