"""Novikov's models of a program made of modules. Arrays hold a value a module; times are hours."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from optarch.numerics import laplace, markov
from optarch.numerics.arrays import Bools, Floats
from optarch.numerics.chain import Chain, UnsolvedError
from optarch.numerics.markov_dense import Numbers, sojourn_times
from optarch.numerics.probability import Chance, failure

_MOST_DENSE_MODULES = 150
_BATCH_CELLS = 1_000_000
_MOST_CELLS = 2e7  # in all the matrices of one inversion
_RESOLUTION = 1e-8  # of a probability found as a complement


def faults_per_run(exposure: Floats, run_length: Floats, defects: Floats, size: Floats) -> Floats:
    """x = exposure run_length (n + 1) / (N + 1), for n defects among N instructions."""
    return exposure * run_length * (defects + 1) / (size + 1)


def run_log_losses(faults: Floats, *, fixed: bool) -> Floats:
    """-ln of the chance of a faultless run, which is e^-x for a fixed run time, else 1/(1 + x)."""
    return faults if fixed else np.log1p(faults)


def call_failure_rates(log_losses: Floats, calls: Floats, *, regular: bool) -> Floats:
    """The early-design method: a (1 - P) for Poisson calls at rate a, -a ln P for regular ones."""
    return calls * (log_losses if regular else failure(log_losses))


class Lifetime(NamedTuple):
    """The mean time to failure, and each module's share of the failures if they are certain."""

    mttf: float
    shares: Floats | None


@dataclass(frozen=True, eq=False)
class Flow:
    """The semi-Markov process of a program's control flow, from module 0.

    A fault starts a recovery of exponential length. If that ends within the deadline the module
    runs again; if not, the program has failed at the deadline.
    """

    next: Chain
    """The shares in which control passes on, in place of rates."""
    run_times: Floats
    faults: Floats
    """Faults in a run of mean length."""
    recovery_times: Floats
    deadlines: Floats
    fixed: bool

    @cached_property
    def _fault_rates(self) -> Floats:
        return self.faults / self.run_times

    @cached_property
    def _fatal_rates(self) -> Floats:
        return self._fault_rates * np.exp(-self.deadlines / self.recovery_times)

    @cached_property
    def lifetime(self) -> Lifetime:
        size, modules = self.next.size, np.arange(self.next.size)
        chain = Chain.of(
            size + 1,
            np.append(self.next.sources, modules),
            np.append(self.next.targets, np.full(size, size)),
            np.append(self._passing(np.zeros(1)), self._fatal_rates),
        )
        running = markov.times_before_failure(chain, np.arange(size + 1) == size)
        if running is None:
            return Lifetime(math.inf, None)
        mttf = running @ (1 + self._recovering(np.zeros(1)))
        return Lifetime(float(mttf), running * self._fatal_rates)

    def log_loss_at(self, time: float, repair_rate: float = 0.0) -> float:
        """-ln R(time); or -ln A(time), if a failed program starts anew at `repair_rate`."""
        down = sum(self._down(modules, time, repair_rate) for modules in self._by_deadline(time))
        if 1 - down > _RESOLUTION:
            return Chance(1 - down, max(down, 0.0)).log_loss
        return max(-math.log(_RESOLUTION), 0 if repair_rate else time / self.lifetime.mttf)

    def _by_deadline(self, time: float) -> Iterator[Bools]:
        """The modules that can have failed by `time`, in groups of like deadline.

        A module's failures set in abruptly at its deadline. Inverting each group's transform from
        that moment on keeps the kink away from `time`.
        """
        left = np.where(self._fatal_rates > 0, time - self.deadlines, 0)
        while left.max() > 0:
            group = left > 0.75 * left.max()
            yield group
            left[group] = 0

    def _down(self, modules: Bools, time: float, repair_rate: float) -> float:
        """The chance to be down at `time` through a failure of one of these modules."""
        first = self.deadlines[modules].min()

        def transform(points: Numbers) -> Numbers:
            s = points[:, None]
            running = self._running(s)
            delays = np.exp(-s * (self.deadlines[modules] - first))
            failing = (running[:, modules] * self._fatal_rates[modules] * delays).sum(1)
            surviving = (running * (1 + self._recovering(s))).sum(1)
            down: Numbers = failing / (points * (1 + repair_rate * surviving))
            return down

        most = max(768, int(_MOST_CELLS / (self.next.size + 4) ** 2))
        # Fixed runs in a loop leave a ripple as large as a run over `time`.
        runs = (time - first) / self.run_times.max()
        fewest = min(int(8 * runs), most // 2) if self.fixed and runs < most else 0
        tolerance = 1e-6 if time >= 30 * self.deadlines.max() else 1e-3
        down, error = laplace.invert(
            transform, time - first, min(tolerance / 30, 1e-6), most, fewest
        )
        if error > max(tolerance * abs(down), 1e-9 * self._fatal_rates.max() * (time - first)):
            raise UnsolvedError(f"Its chance of failure by {time:g} h does not converge")
        return down

    def _running(self, s: Numbers) -> Numbers:
        """The transform of the chance that each module is running, for a column of points."""
        lapse = s * self.recovery_times
        lost = lapse + np.exp(-(1 + lapse) * self.deadlines / self.recovery_times)
        exits = s + self._fault_rates * lost / (1 + lapse)
        size, sources, targets = self.next.size, self.next.sources, self.next.targets
        if size > _MOST_DENSE_MODULES:
            from optarch.numerics.markov_sparse import Elimination

            elimination, start = Elimination(size, sources, targets), np.eye(1, size)[0]
            pairs = zip(s, exits, strict=True)
            return np.array(
                [elimination.solver(self._passing(at), out)(start) for at, out in pairs]
            )
        running = np.empty_like(exits)
        for batch in np.array_split(np.arange(len(s)), 1 + len(s) * size**2 // _BATCH_CELLS):
            rates = np.zeros((len(batch), size, size), dtype=complex)
            rates[:, sources, targets] = self._passing(s[batch])
            running[batch] = sojourn_times(rates, exits[batch])[:, 0]
        return running

    def _passing(self, s: Numbers) -> Numbers:
        """Each transfer's rate. A fixed run τ ends at the rate z/(e^(zτ) - 1), z = β + s."""
        finishing = 1 / self.run_times
        if self.fixed:
            spent = self.faults + s * self.run_times + 1e-300
            finishing = finishing * (spent * np.exp(-spent) / -np.expm1(-spent))
        passing: Numbers = self.next.rates * finishing[..., self.next.sources]
        return passing

    def _recovering(self, s: Numbers) -> Numbers:
        """The transform of the time in recovery for each hour that a module runs."""
        ending = s + 1 / self.recovery_times
        recovering: Numbers = self._fault_rates * -np.expm1(-ending * self.deadlines) / ending
        return recovering
