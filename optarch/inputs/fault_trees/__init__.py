"""Fault-tree files: the Open-PSA exchange format, and static Galileo."""

from pathlib import Path

GALILEO_SUFFIX = ".dft"


def is_fault_tree(path: Path) -> bool:
    return path.suffix.lower() in (".xml", ".opsa", GALILEO_SUFFIX)
