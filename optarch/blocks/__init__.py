"""The contract of a kind of block, and nothing of any one kind."""
