"""Reliability growth: from a failure log to a failure rate."""
