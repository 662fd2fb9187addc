"""The failure rate of a unit that gives a `failure_log`."""

import sys
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from optarch.growth.curves import CURVES, JELINSKI_MORANDA
from optarch.growth.diagnostics import laplace_test, trend_of
from optarch.growth.estimates import Estimate
from optarch.growth.estimators import maximum_likelihood
from optarch.growth.selection import CONSTANT_RATE, best_estimate, estimate_each, model_named
from optarch.inputs.errors import InputError, Place, warn
from optarch.inputs.logs.reading import FailureLog, read_failure_log
from optarch.inputs.quantities import hours_per

# Jelinski-Moranda's AIC is not comparable on times, and on counts it is Goel-Okumoto.
COMPARABLE = tuple(model for model in CURVES if model != JELINSKI_MORANDA)


class FittedRate(NamedTuple):
    rate: float  # an hour
    model: str
    note: str


@np.errstate(all="ignore")  # the searches visit limits at which terms are 0 or infinite
def fitted_rate(
    path: Path,
    *,
    model: str | None = None,
    extra_testing: float = 0.0,
    end: float | str | None = None,
    unit: str | None = None,
    column: str | None = None,
    date_order: str | None = None,
    start: str | None = None,
) -> FittedRate:
    """The fitted intensity at the end of the log, or `extra_testing` hours later. It is never 0.

    `end` is in hours if it is a number. With no `model`, the best by AIC is used.
    """
    model = None if model is None else model_named(model, [CONSTANT_RATE])
    end = end if end is None or isinstance(end, str) else f"{end!r} h"
    log, estimates, reasons = _fitted(
        path, _version(path), model, end, unit, column, date_order, start
    )
    place, hours = Place(str(path)), hours_per(log.unit)
    if log.failures == 0:
        cure = "Give the unit a failure_rate, such as the upper limit that `optarch fit` prints."
        raise InputError("the log holds no failure, so it gives no rate", cure, place)
    if model in reasons:
        cure = f"Leave `model` out to use the best one, or use {CONSTANT_RATE}."
        raise InputError(f"{model} has {reasons[model]}", cure, place)
    estimate = next(iter(estimates), None) if model else best_estimate(estimates, log)
    source = f"{log.failures} failures in {log.end:g} {log.unit} ({path.name})"
    if estimate is None:
        if model is None:
            warn(_why_constant(log, extra_testing), place)
        rate = log.failures / (log.end * hours)
        return FittedRate(rate, CONSTANT_RATE, f"{rate:.3g} /h is the constant rate of {source}.")
    rate = estimate.intensity(extra_testing / hours) / hours
    if rate < sys.float_info.min:
        raise _zero_rate(estimate).placed(place)
    if extra_testing > log.end * hours:
        warn("extra_testing is longer than the log itself, so the rate is a far forecast", place)
    when = f"after {extra_testing:g} h more testing" if extra_testing else "at the log's end"
    chosen = "" if model else ", the best by AIC,"
    note = f"{rate:.3g} /h {when} comes from {estimate.model}{chosen} fitted to {source}."
    return FittedRate(rate, estimate.model, note)


@lru_cache(maxsize=64)
def _fitted(
    path: Path,
    version: object,
    model: str | None,
    end: str | None,
    unit: str | None,
    column: str | None,
    date_order: str | None,
    start: str | None,
) -> tuple[FailureLog, list[Estimate], dict[str, str]]:
    """Units often share a log. `version` is in the cache's key so that an edit is noticed."""
    log = read_failure_log(
        path, end=end, unit=unit, column=column, date_order=date_order, start=start
    )
    models = COMPARABLE if model is None else {model} & CURVES.keys()
    return log, *estimate_each(maximum_likelihood, models, log)


def _version(path: Path) -> object:
    try:
        status = path.stat()
    except (OSError, ValueError):
        return None  # the reader says what is wrong
    return path.resolve(), status.st_mtime_ns, status.st_size


def _why_constant(log: FailureLog, extra_testing: float) -> str:
    message = "no growth model is borne out by this log, so its constant rate is used"
    if trend_of(laplace_test(log)) == "decay":
        message += "; failures are getting more frequent, so that rate is optimistic"
    return message + ("; extra_testing does not lower it" if extra_testing else "")


def _zero_rate(estimate: Estimate) -> InputError:
    cure = "Use a model that never runs out of faults, musa-okumoto, or give a failure_rate."
    if estimate.intensity() < sys.float_info.min:
        cause = f"{estimate.model} finds no faults left, so its failure rate is zero"
    else:
        cause = f"{estimate.model} gives a failure rate of zero after so much extra_testing"
    return InputError(f"{cause}, which would make the unit perfect", cure)
