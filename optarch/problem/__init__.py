"""A whole problem: loading, objectives and constraints, genes and batch evaluation."""
