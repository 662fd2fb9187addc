"""The time that `optarch.fit` takes on 100,000 failures, and what a change of time unit does.

python experiments/growth_scale.py

The peer is the usual way to fit one model: scipy's Nelder-Mead on the Weibull log-likelihood, with
no reading, checks or intervals.
"""

import tempfile
import time
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path

import numpy as np
from scipy.optimize import minimize

from optarch.growth.estimators import maximum_likelihood
from optarch.growth.fitting import fit
from optarch.inputs.logs.reading import FailureLog

FAILURES = 100_000
UNITS = (1e-9, 1e-3, 3600.0, 1e12)


def write(path: Path, header: str, cells: Iterable[object]) -> Path:
    path.write_text("".join(f"{cell}\n" for cell in (header, *cells)))
    return path


def seconds(work: Callable[[], object]) -> float:
    began = time.process_time()
    work()
    return time.process_time() - began


def peer(times: np.ndarray) -> float:
    """The highest Weibull log-likelihood that Nelder-Mead finds."""

    def loss(logs: np.ndarray) -> float:
        faults, rate, shape = np.exp(logs)
        slopes = logs.sum() + (shape - 1) * np.log(times) - rate * times**shape
        return -faults * np.expm1(-rate * times[-1] ** shape) - slopes.sum()

    return -minimize(loss, np.log([len(times), 1 / times.mean(), 1]), method="Nelder-Mead").fun


def figures(path: Path, scale: float) -> np.ndarray:
    """Each model's remaining faults and intensity, in the original unit."""
    fits = sorted(fit(path).fits, key=lambda found: found.model)
    return np.array([(found.remaining_faults or 1, found.intensity * scale) for found in fits])


def main(folder: Path) -> None:
    rng = np.random.default_rng(0)
    times = np.sort(rng.exponential(10_000, round(1.15 * FAILURES)))[:FAILURES]
    stamps = np.datetime64("2022-01-03") + (rng.permutation(times) * 3600).astype("timedelta64[s]")
    logs = {
        "times": write(folder / "times.csv", "time", times),
        "timestamps, shuffled": write(folder / "dates.csv", "created", stamps),
        "counts, 1,000 periods": write(
            folder / "counts.csv", "count", np.histogram(times, 1000)[0]
        ),
    }
    expected = figures(logs["times"], 1.0)  # this also pays for the imports
    print(f"CPU seconds to read {FAILURES:,} failures and fit five models with intervals")
    for name, path in logs.items():
        print(f"  {name}: {seconds(partial(fit, path)):.2f}")

    estimate = partial(maximum_likelihood, "weibull", FailureLog(times, None, times[-1]))
    with np.errstate(all="ignore"):
        ours, theirs = seconds(estimate), seconds(partial(peer, times))
        gain = estimate().log_likelihood - peer(times)
    print(f"Weibull alone: {ours:.2f} s; Nelder-Mead takes {theirs / ours:.1f} times as long")
    print(f"  and its log-likelihood is lower by {gain:.1e}")

    scaled = (figures(write(folder / "scaled.csv", "time", times * k), k) for k in UNITS)
    change = max(np.abs(found / expected - 1).max() for found in scaled)
    print(f"Largest relative change with times scaled by {UNITS}: {change:.1e}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
