"""The `markov` kind: the user's own continuous-time chain."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from optarch.blocks.base import Site
from optarch.blocks.fixed import FixedBlock
from optarch.blocks.promises import Promises
from optarch.blocks.solved import finite, refusing_unsolved
from optarch.inputs.errors import InputError
from optarch.kinds.markov.keys import MarkovSpec
from optarch.kinds.markov.model import Model
from optarch.measures.base import Measure
from optarch.numerics import markov, markov_dense
from optarch.numerics.arrays import Floats, Ints
from optarch.numerics.chain import UnsolvedError

_UNSOLVED = "Merge its fastest states, or split it into blocks."


class Markov(FixedBlock[MarkovSpec]):
    spec_type = MarkovSpec
    simulator = "optarch.kinds.markov.simulator:sampler"
    realm = "mixed"
    assumptions = (
        "The chain is taken as written: every time in a state is exponential. Unless its rates "
        "are parameters with error factors, its slow steps count as failures and share one error."
    )

    def __init__(self, spec: MarkovSpec, site: Site) -> None:
        super().__init__(spec, site)
        self._long_run = any(m.adds_up and not m.over_mission for m in site.measures)
        # Rules can make a large chain, so theirs is built later, under a search's time limit.
        if self._long_run and spec.transitions is not None:
            self._settled()

    def declare(self) -> Promises:
        # It is not monotone: a quick failure may forestall a long one.
        return Promises(mission_repair=True)

    @cached_property
    def model(self) -> Model:
        try:
            return self.spec.model()
        except InputError as error:
            raise self.site.error(error.cause, error.cure, *error.at) from None

    def _settled(self) -> Model:
        """The model, once it is known to have one steady state."""
        model = self.model
        if len(model.traps) > 1:
            traps = model.listed(model.traps)
            raise self.site.error(
                f"the chain has no single steady state: none of the {traps} leads to another",
                "Add the transitions that lead back, or ask for reliability alone.",
                "transitions" if self.spec.rules is None else "rules",
            )
        return model

    def value(self, measure: Measure) -> float:
        chain, down = self.model.chain, self.model.down
        with refusing_unsolved(self.site, _UNSOLVED):
            if measure.over_mission:
                return float(markov.reliability_log_losses(chain, down, [measure.mission_time])[0])
            if measure.time is not None:
                return float(markov.availability_log_losses(chain, down, [measure.time])[0])
            return self._settled().long_run_log_loss

    def failure_rate(self, rows: Ints, measure: Measure, totals: Floats) -> Floats:
        with refusing_unsolved(self.site, _UNSOLVED):
            return np.full(len(rows), self._settled().failure_rate)

    def smallest_cut(self, rows: Ints, measure: Measure, totals: Floats) -> Floats:
        down = self.model.down
        return np.full(len(rows), 0.0 if down[0] else 1.0 if down.any() else np.inf)

    def state_count(self, row: Sequence[int]) -> int:
        return self.model.chain.size

    def states(self, row: Sequence[int], measure: Measure, totals: Floats) -> dict[str, Any]:
        model = self.model
        if not measure.over_mission:
            with refusing_unsolved(self.site, _UNSOLVED):
                shares = self._settled().shares
        elif model.chain.size <= markov.MOST_DENSE_STATES:
            stopped = model.chain.dense() * ~model.down[:, None]
            shares = markov_dense.distribution_at(stopped, measure.mission_time)
        else:
            cause = f"a mission's states are given for {markov.MOST_DENSE_STATES} states at most"
            raise self.site.error(cause, "Ask for availability, to get the long-run ones.")
        names = map(model.name, range(len(shares)))
        return {"states": dict(zip(names, shares.tolist(), strict=True))}

    @cached_property
    def _details(self) -> dict[str, Any]:
        try:
            return {"mttf": finite(markov.mean_time_to_failure(self.model.chain, self.model.down))}
        except UnsolvedError:
            return {}

    def details(self, row: Sequence[int], totals: Floats) -> dict[str, Any]:
        return dict(self._details)

    def describe(self, row: Sequence[int]) -> str:
        if self.spec.rules is None:
            return super().describe(row)
        return f"chain of {self.model.chain.size:,} state{'s' * (self.model.chain.size > 1)}"

    def notes(self, row: Sequence[int]) -> list[str]:
        model = self.model
        notes = [] if self._details else ["The chain is too large for its MTTF to be found."]
        if not model.down.any():
            return [*notes, "The chain never reaches a state that is down. Is a rule missing?"]
        if self._long_run:
            lasting = model.chain.reachable(model.traps[0])
            if len(set(model.down[lasting].tolist())) == 1:
                names = model.listed(lasting)
                notes.append(f"The chain ends for good in the {names}. Is a transition missing?")
        return notes
