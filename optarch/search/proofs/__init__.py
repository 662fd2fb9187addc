"""Proofs for goals that are formulas, scenarios or rules, and for decisions around them."""
