"""`optarch.fit`: from a failure log to growth models, with their intervals and forecasts."""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from os import PathLike
from typing import Any, NamedTuple

import numpy as np

from optarch.growth.curves import CURVES, JELINSKI_MORANDA, Sample
from optarch.growth.diagnostics import Check, goodness_of_fit, laplace_test
from optarch.growth.estimates import Estimate
from optarch.growth.estimators import constant_log_likelihood, least_squares, maximum_likelihood
from optarch.growth.fits import ConstantRate, Fit, Forecast
from optarch.growth.intervals import (
    LEVEL,
    Interval,
    constant_interval,
    intensity_interval,
    remaining_interval,
)
from optarch.growth.results import GrowthResult
from optarch.growth.selection import (
    CONSTANT_RATE,
    best_estimate,
    constant_aic,
    estimate_each,
    model_named,
)
from optarch.inputs.errors import InputError, suggest
from optarch.inputs.located import quoted
from optarch.inputs.logs.reading import FailureLog, read_failure_log
from optarch.inputs.quantities import parse_probability

ESTIMATORS = {"mle": maximum_likelihood, "least-squares": least_squares}
FEW_FAILURES = 20
FORECAST_POINTS = 121


class Questions(NamedTuple):
    """What is asked of each fitted model."""

    confidence: float
    horizon: float
    target_intensity: float | None


def fit(
    log: str | PathLike[str] | Iterable[Any],
    *,
    models: Iterable[str] | str | None = None,
    estimator: str = "mle",
    end: float | str | None = None,
    confidence: float | str = 0.99,
    horizon: float | str | None = None,
    target_intensity: float | str | None = None,
    unit: str | None = None,
    column: str | None = None,
    date_order: str | None = None,
    start: str | None = None,
) -> GrowthResult:
    """Fit reliability growth models to a failure log.

    A bare number is in the unit of the log, and text may carry its own: "30 d", "2 /year".

    Args:
        log: a table with an `interval`, `time`, `count` or `date` column: the path of a CSV or
            XLSX file, a data frame or a dict of columns. Or a list or an array, with `column`.
        models: the models to fit; by default all that the estimator can.
        estimator: "mle", or "least-squares" for Jelinski-Moranda on counts.
        end: when observation ended, if later than the last row; a date for a log of dates.
        confidence: the probability with which every fault is to be found.
        horizon: the further time for the chance of no failure; by default a tenth of the log.
        target_intensity: an intensity, to learn the further testing that reaches it.
        unit: the unit of time, where the header gives none; by default hours.
        column: the column to read: its header, its kind, or both as "date=Opened".
        date_order: "dmy", "mdy" or "ymd", for dates such as 03/04/2025.
        start: the date on which testing began; by default the day of the first failure.

    Returns:
        Each model's fit, lowest AIC first, and the name of the best one.

    Raises:
        InputError: for a log or an argument that cannot be used. A model that has no finite
            estimate is no error: its fit has not `converged`, and its `notes` say why.

    >>> result = fit([41, 29, 24, 17, 15, 10, 9, 6], column="count", models="goel-okumoto")
    >>> result.failures, round(result.fits[0].remaining_faults)
    (151, 21)
    """
    if estimator not in ESTIMATORS:
        raise InputError(f"{quoted(estimator)} is not an estimator", suggest(estimator, ESTIMATORS))
    names = _model_names(models, estimator)
    read = read_failure_log(
        log, end=end, unit=unit, column=column, date_order=date_order, start=start
    )
    questions = Questions(
        _argument("confidence", confidence, lambda value: parse_probability(value).up, 1.0),
        read.end / 10 if horizon is None else _argument("horizon", horizon, read.time),
        None
        if target_intensity is None
        else _argument("target_intensity", target_intensity, read.rate),
    )
    return fit_log(read, names, estimator, questions)


@np.errstate(all="ignore")  # the searches visit limits at which terms are 0 or infinite
def fit_log(
    log: FailureLog, models: Iterable[str], estimator: str, questions: Questions
) -> GrowthResult:
    if estimator == "least-squares" and log.counts is None:
        raise InputError(
            "least squares needs counts of failures per period, and this log has failure times",
            "Use the estimator mle, or a log with a `count` column.",
        )
    estimates, reasons = estimate_each(ESTIMATORS[estimator], models, log)
    fits = [_fit_of(estimate, log, questions) for estimate in estimates]
    fits += [Fit(model, False, notes=(reason,)) for model, reason in reasons.items()]
    best = best_estimate(estimates, log)
    rate = log.failures / log.end
    constant = ConstantRate(
        rate,
        constant_interval(log.failures, log.end),
        constant_log_likelihood(log),
        constant_aic(log),
        math.exp(-rate * questions.horizon),
    )
    notes = log.notes
    if estimates and log.failures < FEW_FAILURES:
        notes += (f"With only {log.failures} failures, estimates and intervals are rough.",)
    name = best.model if best else CONSTANT_RATE if log.failures else None
    return GrowthResult(
        tuple(fits), name, constant, laplace_test(log), estimator, *questions, notes, log
    )


def _model_names(models: Iterable[str] | str | None, estimator: str) -> list[str]:
    offered = list(CURVES) if estimator == "mle" else [JELINSKI_MORANDA]
    asked = [models] if isinstance(models, str) else models or offered
    names = list(dict.fromkeys(map(model_named, asked)))
    if others := [name for name in names if name not in offered]:
        raise InputError(
            f"least squares fits only {JELINSKI_MORANDA}, not {others[0]}",
            "Use the estimator mle for the other models.",
        )
    return names


def _argument(
    name: str, value: object, parse: Callable[[object], float], under: float = math.inf
) -> float:
    try:
        number = parse(value)
    except InputError as error:
        raise InputError(error.cause, error.cure, at=(name,)) from None
    if not 0 < number < under:
        bound = f" and under {under:g}" if math.isfinite(under) else ""
        raise InputError(f"{quoted(value)} is out of range", f"Keep it over 0{bound}.", at=(name,))
    return number


def _fit_of(estimate: Estimate, log: FailureLog, questions: Questions) -> Fit:
    sample, goodness = Sample.of(log), goodness_of_fit(estimate, log)
    target = questions.target_intensity
    found = Fit(
        estimate.model,
        converged=True,
        parameters=estimate.parameters,
        log_likelihood=estimate.log_likelihood,
        aic=estimate.aic,
        aic_comparable=estimate.comparable,
        goodness_of_fit=goodness,
        intensity=estimate.intensity(),
        intensity_interval=intensity_interval(estimate, sample).including(estimate.intensity()),
        chance_of_no_failure=estimate.chance_of_no_failure(questions.horizon),
        testing_to_target=None if target is None else estimate.testing_to_reach(target),
        forecast=_forecast(estimate, max(log.end / 2, questions.horizon)),
    )
    remaining = None
    if estimate.curve.levels_off:
        remaining = remaining_interval(estimate, sample)
        found = replace(
            found,
            remaining_faults=estimate.remaining,
            remaining_faults_interval=remaining,
            time_to_clear=estimate.time_to_clear(questions.confidence),
            testing_to_clear=estimate.testing_to_clear(questions.confidence),
        )
    return replace(found, notes=_notes(estimate, log, remaining, goodness))


def _forecast(estimate: Estimate, further: float) -> Forecast:
    times = np.linspace(0, estimate.end + further, FORECAST_POINTS)
    columns = times, estimate.mean(times), *estimate.band(times, LEVEL)
    return Forecast(*(column.tolist() for column in columns))


def _notes(
    estimate: Estimate, log: FailureLog, remaining: Interval | None, goodness: Check | None
) -> tuple[str, ...]:
    notes = []
    if estimate.remaining == 0:
        notes.append(
            "the estimate sits on its bound, with no faults left: that does not prove the "
            "software perfect, so go by the interval"
        )
    elif remaining and math.isinf(remaining.high):
        notes.append("the data sets no upper limit on the faults left")
    if not estimate.past_its_peak:
        notes.append("its intensity is still rising, so the fall that it foretells is not yet seen")
    if goodness and goodness.significant:
        notes.append("a poor fit, so the intervals are likely too narrow")
    if not estimate.comparable and log.counts is None:
        notes.append("its AIC is not strictly comparable, as it conditions on N")
    elif not estimate.comparable:
        notes.append(
            "least squares takes each period's intensity at its end, which overstates N; "
            "its AIC is not comparable, and its intervals are those of the likelihood"
        )
    return tuple(notes)
