"""Conformance checks for kinds of block and for optimisers, ours and those of plug-ins.

Each raises AssertionError with what does not hold, so it serves in any test runner.
"""

from optarch.testing.blocks import check_blocks
from optarch.testing.optimisers import check_optimiser

__all__ = ["check_blocks", "check_optimiser"]
