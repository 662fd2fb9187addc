"""Mostovoy and Burzueva's example: the time to find every fault of a document management system.

python experiments/growth_paper.py [OUT]
"""

import math
import sys
from pathlib import Path

from optarch import fit, growth_model

FAULTS, RATE, CONFIDENCE = 195.994, 0.26, 0.99  # the paper's fit; the rate is per month
PRINTED_MONTHS = 23.857

# The paper gives its eight monthly counts only as a graph. These are invented, to be like them.
COUNTS = (41, 29, 24, 17, 15, 10, 9, 6)


def main(out: Path) -> None:
    out.mkdir(parents=True, exist_ok=True)
    months = growth_model("jelinski-moranda", faults=FAULTS, rate=RATE).time_to_clear(CONFIDENCE)
    reached = (-math.expm1(-RATE * PRINTED_MONTHS)) ** FAULTS
    print(f"Mostovoy and Burzueva: N = {FAULTS}, k = {RATE} a month")
    print(f"  every fault is found with probability {CONFIDENCE} after {months:.3f} months")
    print(f"  erratum: the paper prints {PRINTED_MONTHS} months, which gives only {reached:.3f}")

    log = {"count": COUNTS}
    print("The paper's method on invented counts, beside maximum likelihood:")
    for estimator in ("least-squares", "mle"):
        result = fit(log, models="jelinski-moranda", estimator=estimator, unit="month")
        (found,) = result.fits
        faults, rate = found.parameters["faults"], found.parameters["rate"]
        print(f"  {estimator}: N = {faults:.3f}, k = {rate:.4f}, {found.time_to_clear:.3f} months")
        result.save(out / f"growth-{estimator}.png")


if __name__ == "__main__":
    main(Path(sys.argv[1] if len(sys.argv) > 1 else "results"))
