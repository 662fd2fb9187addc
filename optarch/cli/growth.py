"""`optarch growth`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from optarch.cli import options
from optarch.cli.fit import MODELS


def growth(
    model: Annotated[str, Argument(metavar="MODEL", help=f"{MODELS}.")],
    settings: Annotated[
        list[str] | None,
        Option("--set", help="A parameter, such as faults=196 or 'rate=0.26 /month'. Repeatable."),
    ] = None,
    at: Annotated[
        str | None, Option("--at", help="Give the figures and P_n(t) at times such as 2,4,1year.")
    ] = None,
    unit: Annotated[str, Option("--unit", help="The unit of bare numbers and of results.")] = "h",
    confidence: Annotated[
        str, Option("--confidence", help="The probability with which every fault is to be found.")
    ] = "0.99",
    out: Annotated[
        list[Path] | None,
        Option("--out", help="Write P_n(t) as CSV, XLSX, JSON, PNG, SVG or PDF. Repeatable."),
    ] = None,
    as_json: options.Json = False,
) -> None:
    """Work out a growth model from its parameters, with no log."""
    from optarch.cli.growth_summary import show_model
    from optarch.cli.terminal import check_outputs, show_and_save
    from optarch.growth.models import growth_model
    from optarch.growth.results import SUFFIXES, ModelResult
    from optarch.inputs.errors import InputError
    from optarch.inputs.located import quoted

    parameters: dict[str, str] = {}
    for setting in settings or ():
        name, equals, value = (part.strip() for part in setting.partition("="))
        if not equals or name in ("model", "unit", *parameters):
            cure = "Give each parameter once, as in --set faults=196."
            raise InputError(f"{quoted(setting)} sets no further parameter", cure)
        parameters[name] = value
    check_outputs(out, SUFFIXES, [])
    if out and not at:
        raise InputError("there are no figures to write", "Give the times with --at.")
    given = growth_model(model, unit=unit, **parameters)
    result = ModelResult(given, given.to_dict(at.split(",") if at else (), confidence))
    show_and_save(result, lambda: show_model(result.to_dict()), as_json, out)
