"""The `markov` kind."""
