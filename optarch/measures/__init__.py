"""The measures of dependability: a class for each."""
