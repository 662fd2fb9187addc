"""Architecture optimiser for dependable computer systems."""
