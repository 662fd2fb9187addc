"""The block kinds on offer: ours, those registered at run time, and other packages'."""

from collections.abc import Mapping
from pkgutil import resolve_name
from typing import Annotated, Any

from pydantic import PlainValidator, ValidationInfo, WithJsonSchema

from optarch.blocks.base import Block, BlockSpec, Site
from optarch.blocks.templates import BlockTemplate, read_block
from optarch.inputs.errors import InputError, under
from optarch.specs.fields import one_of

ENTRY_POINT_GROUP = "optarch.blocks"

# Named as "module:class", so that a problem pays only for the kinds that it uses.
_kinds: dict[str, str | type[Block[Any]]] = {
    "pool": "optarch.kinds.pool.block:Pool",
    "multiprocessor": "optarch.kinds.multiprocessor.block:Multiprocessor",
    "software": "optarch.kinds.software.block:Software",
    "layered": "optarch.kinds.layered.block:Layered",
    "duplex": "optarch.kinds.duplex.block:Duplex",
    "markov": "optarch.kinds.markov.block:Markov",
    "maintained": "optarch.kinds.maintained.block:Maintained",
    "program": "optarch.kinds.program.block:Program",
    "safety": "optarch.kinds.safety.block:Safety",
    "choice": "optarch.kinds.choice.block:Choice",
    "network": "optarch.kinds.network.block:Network",
    "deployment": "optarch.kinds.deployment.block:Deployment",
}


def register_block(kind: str, block: type[Block[Any]]) -> None:
    """Let problems use a class of your own as `kind`.

    Args:
        kind: What a file calls it. A name that is taken is refused with a ValueError.
        block: A subclass of `Block`. Every number among its keys may then be a formula.

    Example:
        >>> import optarch
        >>> optarch.register_block("pool", optarch.FixedBlock)
        Traceback (most recent call last):
        ValueError: the block kind 'pool' is already registered
    """
    if not (isinstance(kind, str) and isinstance(block, type) and issubclass(block, Block)):
        raise TypeError("register_block takes a name and a subclass of Block")
    if _origin(_kinds.get(kind, block)) != _origin(block):
        raise ValueError(f"the block kind {kind!r} is already registered")
    _kinds[kind] = block


def _origin(block: str | type[Block[Any]]) -> str:
    """What stays the same when a notebook's cell defines the class again."""
    return block if isinstance(block, str) else f"{block.__module__}:{block.__qualname__}"


def kind_names() -> list[str]:
    from importlib.metadata import entry_points

    for entry in entry_points(group=ENTRY_POINT_GROUP):
        _kinds.setdefault(entry.name, entry.value)
    return list(_kinds)


def block_class(kind: object) -> type[Block[Any]]:
    if not (isinstance(kind, str) and kind in _kinds):
        kind = one_of(kind_names(), "kind", kind)
    if not isinstance(found := _kinds[kind], str):
        return found
    try:
        loaded: type[Block[Any]] = resolve_name(found)
    except (ImportError, AttributeError) as error:
        cause = f"the kind {kind!r} cannot be loaded ({error})"
        raise InputError(cause, "Reinstall or remove the package that offers it.") from error
    _kinds[kind] = loaded
    return loaded


def build_block(spec: BlockSpec, site: Site) -> Block[Any]:
    """The block that a spec describes."""
    if isinstance(spec, BlockTemplate):
        varying: Block[Any] = resolve_name(spec.builder)(spec, site)
        return varying
    block = block_class(spec.kind)(spec, site)
    if site.mission_repair and not block.promises.mission_repair:
        block.refuse_mission_repair(f"a {spec.kind} block", "use another kind of block")
    return block


def _read_block(value: object, info: ValidationInfo) -> BlockSpec:
    if isinstance(value, BlockSpec):
        return value
    kind = value.get("kind", "pool") if isinstance(value, Mapping) else "pool"
    return read_block(under("kind", block_class, kind).spec_type, value, info.context)


ANY_BLOCK_MARK = {"$comment": "any block"}
AnyBlock = Annotated[BlockSpec, PlainValidator(_read_block), WithJsonSchema(ANY_BLOCK_MARK)]
