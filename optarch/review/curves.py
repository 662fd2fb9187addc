"""R(t) and A(t) of the designs under review."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from optarch.results.evaluating import time_curves
from optarch.results.wording import HOURS_A_YEAR
from optarch.review.designs import Candidate
from optarch.specs.base import walk


class Curves(NamedTuple):
    by_design: dict[str, dict[str, list[float]]]
    remarks: list[str]


def curves(designs: Mapping[str, Candidate], points: int) -> Curves:
    """Both curves over five decades, up to the mission's or service life's end, or a year."""
    problem = next(iter(designs.values())).problem
    if not points:
        return Curves({}, ["The curves are left out for their size: use optarch evaluate --at."])
    lives = (getattr(spec, "service_life", None) for _, spec in walk(problem.spec))
    end = max(filter(None, [problem.spec.mission_time, *lives]), default=HOURS_A_YEAR)
    hours = np.geomspace(end / 1e5, end, points).tolist()
    rows = np.array([design.row for design in designs.values()])
    values = np.array([design.values for design in designs.values()])
    ends, remarks = time_curves(problem, rows, values, [hours[0], hours[-1]])
    if all(len(set(each)) == 1 for own in ends for key, each in own.items() if key != "time"):
        return Curves({}, remarks or ["R(t) and A(t) are not drawn: no figure changes with time."])
    found, remarks = time_curves(problem, rows, values, hours)
    return Curves(dict(zip(designs, found, strict=True)), remarks)
