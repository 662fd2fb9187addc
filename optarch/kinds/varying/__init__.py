"""Blocks that stand for one plain block or another: by decisions, scenario or count."""
