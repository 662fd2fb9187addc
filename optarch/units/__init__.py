"""What fails, and how: the one place that reads failure data."""
