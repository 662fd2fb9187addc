"""`hybrid`: evolution with local search, linkage learning and restarts."""
