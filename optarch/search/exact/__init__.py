"""Proved optima and complete fronts, by dominance and bounds."""
