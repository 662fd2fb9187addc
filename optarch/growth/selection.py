"""Fit several models to a log, and choose the one to use."""

from collections.abc import Callable, Collection, Iterable

from optarch.growth.curves import CURVES, JELINSKI_MORANDA
from optarch.growth.estimates import Estimate
from optarch.growth.estimators import NoEstimateError, constant_log_likelihood
from optarch.inputs.errors import InputError, suggest
from optarch.inputs.located import quoted
from optarch.inputs.logs.reading import FailureLog

CONSTANT_RATE = "constant-rate"


def model_named(name: str, others: Collection[str] = ()) -> str:
    """The model that `name` spells, in any case and with spaces for hyphens."""
    known = [*CURVES, *others]
    spelt = "-".join(str(name).casefold().replace("_", " ").replace("–", " ").split())
    if spelt not in known:
        raise InputError(f"{quoted(name)} is not a growth model", suggest(spelt, known))
    return spelt


def estimate_each(
    estimator: Callable[[str, FailureLog], Estimate], models: Iterable[str], log: FailureLog
) -> tuple[list[Estimate], dict[str, str]]:
    """The estimates, lowest AIC first, and for each model that has none the reason."""
    estimates, reasons = [], {}
    for model in models:
        try:
            estimates.append(estimator(model, log))
        except NoEstimateError as reason:
            reasons[model] = str(reason)
    return sorted(estimates, key=lambda estimate: estimate.aic), reasons


def best_estimate(estimates: list[Estimate], log: FailureLog) -> Estimate | None:
    """The comparable estimate of lowest AIC, or None where the constant rate should stand in.

    It does when its own AIC is lower, and when the best curve is still getting steeper at the end
    of the log: the fall that such a curve foretells is assumed, and not seen in the data.
    """
    # On counts Jelinski-Moranda ties with Goel-Okumoto, whose forecast allows for an unknown N.
    best = min(
        estimates,
        key=lambda e: (not e.comparable, e.aic, e.model == JELINSKI_MORANDA),
        default=None,
    )
    if best is None or not best.past_its_peak:
        return None
    return None if best.comparable and constant_aic(log) < best.aic else best


def constant_aic(log: FailureLog) -> float:
    return 2 - 2 * constant_log_likelihood(log)
