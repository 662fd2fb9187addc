"""The optimisers other than `hybrid`, and the operators that they share."""
