"""Blocks in series: the whole system."""

import numpy as np

from optarch.blocks.base import BlockSpec, Site
from optarch.blocks.composite import Composite
from optarch.blocks.promises import Promises, passed_on
from optarch.inputs.errors import InputError, raise_all
from optarch.kinds.registry import build_block
from optarch.numerics.arrays import Floats, Ints


class Series(Composite[BlockSpec]):
    """Independent blocks that must all be up, so that their log losses add up."""

    grades_service = True

    def __init__(self, specs: dict[str, BlockSpec], site: Site) -> None:
        blocks, errors = {}, []
        for name, spec in specs.items():
            try:
                blocks[name] = build_block(spec, site.within("blocks", name))
            except InputError as error:
                errors.append(error)
        raise_all(errors)
        super().__init__(BlockSpec.model_construct(), site, blocks)

    def declare(self) -> Promises:
        return passed_on((member.block.promises for member in self.members), shortcut=False)

    def breakdown(self, rows: Ints) -> Floats:
        """Indexed by [design, block, column]; the columns are resources, then log losses."""
        spends = np.stack([m.block.spend(rows[:, m.cells]) for m in self.members], axis=1)
        totals = spends.sum(axis=1)
        log_losses = [
            self.member_log_losses(rows, measure, totals) for measure in self.site.measures
        ]
        return np.dstack([spends, *log_losses])

    def totals(self, rows: Ints) -> Floats:
        """`breakdown` summed over the blocks, in extra precision where the machine has it."""
        totals: Floats = self.breakdown(rows).sum(axis=1, dtype=np.longdouble).astype(float)
        return totals
