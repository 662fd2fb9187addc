"""The keys of a `choice`."""

from pydantic import Field

from optarch.blocks.base import BlockSpec
from optarch.kinds.registry import AnyBlock
from optarch.specs.fields import Name


class ChoiceSpec(BlockSpec):
    """Alternative blocks, of which a design takes and pays for one."""

    options: dict[Name, AnyBlock] = Field(min_length=1, description="The alternatives, by name.")
