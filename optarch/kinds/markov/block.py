"""The `markov` kind: the user's own continuous-time chain."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

from optarch.blocks.base import FixedBlock, Site
from optarch.blocks.promises import Promises
from optarch.blocks.solved import finite, refusing_unsolved
from optarch.kinds.markov.keys import MarkovSpec, listed
from optarch.measures.base import Measure
from optarch.numerics import markov
from optarch.numerics.arrays import Floats
from optarch.numerics.chain import UnsolvedError
from optarch.numerics.markov_dense import down_log_loss


class Markov(FixedBlock[MarkovSpec]):
    spec_type = MarkovSpec
    simulator = "optarch.kinds.markov.simulator:sampler"
    realm = "mixed"
    assumptions = (
        "The chain is taken as written: every time in a state is exponential. Doubt in its data "
        "scales only the transitions into down states, which is too little if it has redundancy."
    )

    def __init__(self, spec: MarkovSpec, site: Site) -> None:
        super().__init__(spec, site)
        self.names, self.chain = spec.reachable()
        self.down = spec.down_among(self.names)
        if any(not measure.over_mission for measure in site.measures):
            self._check_steady_state()

    def declare(self) -> Promises:
        # It is not monotone: a quick failure may forestall a long one.
        return Promises(mission_repair=True)

    @cached_property
    def _traps(self) -> list[int]:
        return sorted(self.chain.traps())

    def _check_steady_state(self) -> None:
        if len(self._traps) > 1:
            traps = listed([self.names[trap] for trap in self._traps])
            raise self.site.error(
                f"the chain has no single steady state: none of the {traps} leads to another",
                "Add the transitions that lead back, or ask for reliability alone.",
                "transitions",
            )

    def value(self, measure: Measure) -> float:
        with refusing_unsolved(self.site, "Merge its fastest states, or split it into blocks."):
            if measure.over_mission:
                times = [measure.mission_time]
                return float(markov.reliability_log_losses(self.chain, self.down, times)[0])
            if measure.time is not None:
                return float(
                    markov.availability_log_losses(self.chain, self.down, [measure.time])[0]
                )
            self._check_steady_state()
            shares: Floats = markov.steady_state(self.chain)
            return float(down_log_loss(shares, self.down))

    @cached_property
    def _details(self) -> dict[str, Any]:
        try:
            return {"mttf": finite(markov.mean_time_to_failure(self.chain, self.down))}
        except UnsolvedError:
            return {}

    def details(self, row: Sequence[int], totals: Floats) -> dict[str, Any]:
        return dict(self._details)

    def notes(self, row: Sequence[int]) -> list[str]:
        notes = [] if self._details else ["The chain is too large for its MTTF to be found."]
        if any(not measure.over_mission for measure in self.site.measures):
            lasting = self.chain.reachable(self._traps[0])
            if len(set(self.down[lasting].tolist())) == 1:
                names = listed([self.names[state] for state in lasting])
                notes.append(f"The chain ends for good in the {names}. Is a transition missing?")
        return notes
