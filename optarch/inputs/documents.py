"""Problem, design and study files: YAML 1.2 or JSON."""

from pathlib import Path

from optarch.inputs.decoding import decode, read_bytes
from optarch.inputs.json_reader import read_json, read_plain_json
from optarch.inputs.limits import MOST_DOCUMENT_BYTES, MOST_NODES
from optarch.inputs.located import as_text
from optarch.inputs.tree import Tree

__all__ = ["as_text", "read_document"]

_MOST_LOCATED_BYTES = 500_000


def read_document(path: Path, most_bytes: int = MOST_DOCUMENT_BYTES) -> object:
    """A file's content, in containers that know their lines. Keys are text, as written.

    A caller that raises `most_bytes` expects files that a program wrote: large JSON then comes
    in plain containers, which is many times quicker.
    """
    file = str(path)
    text = decode(read_bytes(path, most_bytes), file)
    tree = Tree(file, max(MOST_NODES, MOST_NODES * most_bytes // MOST_DOCUMENT_BYTES))
    if path.suffix.lower() != ".json":
        from optarch.inputs.yaml_reader import read_yaml

        read_yaml(text, tree, file)
        return tree.finish()
    bulk = most_bytes > MOST_DOCUMENT_BYTES and len(text) > _MOST_LOCATED_BYTES
    if bulk and (plain := read_plain_json(text)) is not None:
        return plain
    read_json(text, tree, file)
    return tree.finish()
