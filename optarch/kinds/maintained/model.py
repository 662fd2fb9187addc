"""The multi-fragment model of Kharchenko, Odarushchenko et al.: fixes that may add defects.

In fragment i the software fails at max(0, λ - iΔ), and its repair leads into fragment i + 1.
Other failures are repaired back into the same fragment.
"""

import math
from dataclasses import dataclass
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from optarch.numerics import laplace, markov, markov_dense
from optarch.numerics.arrays import Bools, Floats, Ints
from optarch.numerics.chain import Chain, UnsolvedError
from optarch.numerics.markov_dense import Numbers
from optarch.numerics.probability import log_loss_of

MOST_FRAGMENTS = 10_000_000
_MOST_DENSE_FRAGMENTS = 40
_MOST_CHAIN_FRAGMENTS = 12_500
_MOST_WORK = 1e9  # fragments times terms of the inversion
_LOG_LEFT_OVER = -36  # the chance of getting past the last fragment
_TOLERANCE = 1e-7


class Cause(NamedTuple):
    """A cause of failure, with its rates an hour."""

    failure_rate: float
    repair_rate: float


@dataclass(frozen=True)
class Maintenance:
    software: Cause
    others: tuple[Cause, ...]
    step: float
    """Δ: what a fix takes off the software's failure rate, less what it adds."""

    def availability_log_loss(self, time: float, *, mean: bool) -> float:
        """-ln A(time), or -ln of the mean of A over [0, time], from all new."""
        if time == 0:
            return 0.0
        count = self.fragments(time)
        if count > MOST_FRAGMENTS:
            raise UnsolvedError(f"It may see more than {MOST_FRAGMENTS:,} fixes in {time:g} h")
        if count > _MOST_DENSE_FRAGMENTS:
            if (log_loss := self._inverted(count, time, mean)) is not None:
                return log_loss
            if mean or count > _MOST_CHAIN_FRAGMENTS:
                raise UnsolvedError(f"Its availability at {time:g} h cannot be had to six digits")
        chain, down = self.chain(count)
        if mean:
            shares = markov_dense.mean_distribution(chain.dense(), time)
            return float(markov_dense.down_log_loss(shares, down))
        return float(markov.availability_log_losses(chain, down, [time])[0])

    def software_rates(self, fragments: Ints | Floats) -> Floats:
        rates = self.software.failure_rate - self.step * fragments
        # What rounding leaves of λ - nΔ = 0 is no defect.
        return np.where(rates > 1e-13 * self.software.failure_rate, rates, 0)

    def fragments(self, time: float) -> int:
        """How many fragments matter by `time`.

        For any s > 0, k fixes fit in t with chance under e^(st) ∏_{i<k} λ_i/(λ_i + s) μ/(μ + s).
        """
        rate, repair = self.software
        if self.step == 0 or rate == 0:
            return 1
        edges = np.unique(np.floor(np.geomspace(1, MOST_FRAGMENTS + 1, 500))) - 1
        fastest = np.maximum(self.software_rates(edges[:-1]), self.software_rates(edges[1:] - 1))
        s = 2 ** np.arange(0, 30, 0.5)[:, None] / time
        with np.errstate(divide="ignore", over="ignore"):
            each = np.log1p(s / fastest) + np.log1p(s / repair)
        bounds = (s * time - np.cumsum(np.diff(edges) * each, axis=1)).min(0)
        enough = min(edges[1:][bounds < _LOG_LEFT_OVER], default=MOST_FRAGMENTS + 1)
        return 1 + math.ceil(min(enough, rate / self.step) if self.step > 0 else enough)

    def chain(self, count: int) -> tuple[Chain, Bools]:
        """The first fragments and their down states. In the last, a fix changes nothing."""
        width = 2 + len(self.others)
        up = width * np.arange(count)
        arcs = [
            (up, up + 1, self.software_rates(np.arange(count))),
            (up + 1, np.minimum(up + width, up[-1]), np.full(count, self.software.repair_rate)),
        ]
        for offset, cause in enumerate(self.others, 2):
            arcs.append((up, up + offset, np.full(count, cause.failure_rate)))
            arcs.append((up + offset, up, np.full(count, cause.repair_rate)))
        sources, targets, rates = map(np.concatenate, zip(*arcs, strict=True))
        return Chain.of(width * count, sources, targets, rates), np.arange(
            width * count
        ) % width > 0

    def _inverted(self, count: int, time: float, mean: bool) -> float | None:
        """The log loss from the chain's Laplace transform, if that is precise enough."""
        # A chain cut just past `time` would bend there, and slow the series down.
        rates = self.software_rates(np.arange(count * 3 // 2))
        rates = rates[: np.count_nonzero(rates) + 1]
        transforms = cache(partial(self._transforms, rates))

        def share(side: int) -> tuple[float, float]:
            def transform(points: Numbers) -> Numbers:
                values = np.array([transforms(s)[side] for s in points])
                return values / (points * time) if mean else values

            return laplace.invert(transform, time, _TOLERANCE, int(_MOST_WORK / count))

        down, error = share(1)
        up, error = (1 - down, error) if down < 0.5 else share(0)
        return float(log_loss_of(up, down)) if error <= 5 * _TOLERANCE * min(up, down) else None

    def _transforms(self, rates: Floats, s: complex) -> tuple[complex, complex]:
        """The transforms of A and 1 - A. No fragment is entered twice, so they are products."""
        repair = self.software.repair_rate
        aside = sum(cause.failure_rate / (s + cause.repair_rate) for cause in self.others)
        loss = s * (1 + aside)
        delay = loss / rates[:-1] * (1 + s / repair) + s / repair
        up = np.cumprod(np.append(1, 1 / (1 + delay)))
        up[:-1] /= loss + rates[:-1]
        up[-1] /= loss + rates[-1] * s / (s + repair)
        return up.sum(), up.sum() * aside + (up * rates).sum() / (s + repair)
