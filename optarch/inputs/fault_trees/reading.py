"""From the path of a fault tree to the tree."""

from pathlib import Path

from optarch.inputs.decoding import empty_file, read_bytes
from optarch.inputs.errors import InputError
from optarch.inputs.fault_trees import GALILEO_SUFFIX, is_fault_tree
from optarch.inputs.fault_trees.galileo import read_galileo
from optarch.inputs.fault_trees.logic import MOST_TREE_BYTES, FaultTree
from optarch.inputs.fault_trees.openpsa import read_openpsa


def read_fault_tree(path: Path, top: str | None = None) -> FaultTree:
    """The tree under the gate `top`, which may be left out if the file has just one top gate."""
    if not is_fault_tree(path):
        cure = "Name an Open-PSA file (.xml, .opsa) or a Galileo file (.dft)."
        raise InputError(f"{path.name!r} is no fault tree", cure)
    if not (content := read_bytes(path, MOST_TREE_BYTES)).strip():
        raise empty_file(str(path))
    read = read_galileo if path.suffix.lower() == GALILEO_SUFFIX else read_openpsa
    return read(content, str(path)).tree(top)
