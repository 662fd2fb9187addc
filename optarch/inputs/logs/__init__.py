"""Failure logs: which columns hold what, and their times, dates and periods."""
