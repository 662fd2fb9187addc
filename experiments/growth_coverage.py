"""How often the 95% intervals of `optarch fit` hold the truth, on logs simulated from each model.

python experiments/growth_coverage.py [--runs 500]
"""

import argparse
import itertools
import math
from typing import NamedTuple

import numpy as np
from scipy import stats

from optarch.growth.curves import CURVES, JELINSKI_MORANDA, Sample
from optarch.growth.estimators import NoEstimateError, maximum_likelihood
from optarch.growth.intervals import intensity_interval, remaining_interval
from optarch.inputs.logs.reading import FailureLog

END = 1.0
PERIODS = 20
SIZES = (30, 300)  # failures expected by END
RATE = 2.0
GROWTH = 20.0  # Musa-Okumoto's λ0 θ

# When each fault shows. These are scipy's laws, so the truth owes nothing to the fitted curves.
FINDING_TIMES = {
    JELINSKI_MORANDA: stats.expon(scale=1 / RATE),
    "goel-okumoto": stats.expon(scale=1 / RATE),
    "delayed-s-shaped": stats.gamma(2, scale=1 / (2 * RATE)),
    "weibull": stats.weibull_min(1.5, scale=0.6),
}


class Truth(NamedTuple):
    times: np.ndarray
    remaining: int | None
    intensity: float


def simulate(model: str, expected: float, rng: np.random.Generator) -> Truth:
    """The failures up to END, the faults really left then, and the true intensity."""
    if model not in FINDING_TIMES:
        shares = np.sort(rng.random(rng.poisson(expected)))
        times = np.expm1(shares * math.log1p(GROWTH)) / GROWTH
        return Truth(times, None, expected * GROWTH / ((1 + GROWTH) * math.log1p(GROWTH)))
    law, fixed = FINDING_TIMES[model], model == JELINSKI_MORANDA
    size = expected / law.cdf(END)
    shown = np.sort(law.rvs(round(size) if fixed else rng.poisson(size), random_state=rng))
    left = int(np.sum(shown > END))
    return Truth(shown[shown <= END], left, left * RATE if fixed else size * law.pdf(END))


@np.errstate(all="ignore")
def coverage(model: str, expected: float, form: str, runs: int) -> tuple[float, float, float]:
    """The share of logs with a finite estimate; of those, the shares whose intervals hold the
    remaining faults and the intensity.
    """
    rng = np.random.default_rng([list(CURVES).index(model), expected, form == "counts"])
    edges = np.linspace(0, END, PERIODS + 1)
    held = []
    for _ in range(runs):
        truth = simulate(model, expected, rng)
        log = FailureLog(truth.times, None, END)
        if form == "counts":
            log = FailureLog(edges[1:], np.histogram(truth.times, edges)[0].astype(float), END)
        try:
            estimate = maximum_likelihood(model, log)
        except NoEstimateError:
            continue
        low, high = intensity_interval(estimate, Sample.of(log))
        holds_faults = math.nan
        if truth.remaining is not None:
            fewest, most = remaining_interval(estimate, Sample.of(log))
            holds_faults = fewest <= truth.remaining <= most
        held.append((holds_faults, low <= truth.intensity <= high))
    faults, intensity = np.mean(held, axis=0)
    return len(held) / runs, faults, intensity


def main(runs: int) -> None:
    print("| model | failures | log | finite estimate | faults left covered | intensity covered |")
    print("|---|---|---|---|---|---|")
    for model, expected, form in itertools.product(CURVES, SIZES, ("times", "counts")):
        shares = coverage(model, expected, form, runs)
        cells = " | ".join("" if math.isnan(share) else f"{share:.1%}" for share in shares)
        print(f"| {model} | {expected} | {form} | {cells} |", flush=True)
    print(f"\nStandard error of each share: {math.sqrt(0.95 * 0.05 / runs):.1%}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=500, help="logs for each row")
    main(parser.parse_args().runs)
