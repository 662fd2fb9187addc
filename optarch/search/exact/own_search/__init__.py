"""The branch and bound over the tree that a block offers of its own inside."""
