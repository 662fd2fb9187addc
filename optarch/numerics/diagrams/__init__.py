"""Decision diagrams: the exact probability of a Boolean structure."""
