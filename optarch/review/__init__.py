"""The design review: which design to take, why, and how sure we are."""
