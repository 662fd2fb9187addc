"""`optarch fit`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from optarch.cli import options

Text = str | None
MODELS = "jelinski-moranda, goel-okumoto, delayed-s-shaped, weibull or musa-okumoto"


def fit(
    log: Annotated[
        Path,
        Argument(
            metavar="LOG", help="A CSV or XLSX table with an interval, time, count or date column."
        ),
    ],
    model: Annotated[
        list[str] | None, Option("--model", help=f"{MODELS}. Repeatable; by default all.")
    ] = None,
    estimator: Annotated[
        str, Option("--estimator", help="mle, or least-squares for Jelinski-Moranda on counts.")
    ] = "mle",
    end: Annotated[
        Text, Option("--end", help="The time or date until which no further failure was seen.")
    ] = None,
    confidence: Annotated[
        str, Option("--confidence", help="The probability with which every fault is to be found.")
    ] = "0.99",
    horizon: Annotated[
        Text,
        Option("--horizon", help="Give the chance of no failure in this further time, such as 8h."),
    ] = None,
    target_intensity: Annotated[
        Text,
        Option("--target-intensity", help="Give the testing that reaches this, such as '2 /year'."),
    ] = None,
    unit: Annotated[
        Text, Option("--unit", help="The log's unit of time, if its header has none. By default h.")
    ] = None,
    column: Annotated[
        Text,
        Option("--column", help="The column to read: its kind, its header, or both: date=Opened."),
    ] = None,
    date_order: Annotated[
        Text, Option("--date-order", help="dmy, mdy or ymd, for dates such as 03/04/2025.")
    ] = None,
    start: Annotated[
        Text, Option("--start", help="The date on which testing began, for a log of dates.")
    ] = None,
    out: options.Outputs = None,
    as_json: options.Json = False,
) -> None:
    """Fit reliability growth models to a log of failures."""
    from optarch.cli.growth_summary import show_growth
    from optarch.cli.terminal import check_outputs, show_and_save
    from optarch.growth import fitting
    from optarch.growth.results import SUFFIXES

    check_outputs(out, SUFFIXES, [log, Path(str(log).rpartition("#")[0])])
    result = fitting.fit(
        log,
        models=model,
        estimator=estimator,
        end=end,
        confidence=confidence,
        horizon=horizon,
        target_intensity=target_intensity,
        unit=unit,
        column=column,
        date_order=date_order,
        start=start,
    )
    show_and_save(result, lambda: show_growth(result), as_json, out)
    if not any(found.converged for found in result.fits):
        raise Exit(1)
