"""The `failure_log` key: a unit's failure rate, fitted to its test log."""

from functools import partial
from typing import Annotated, NamedTuple

from pydantic import Field, PlainValidator, ValidationInfo

from optarch.inputs.errors import under
from optarch.inputs.quantities import parse_time
from optarch.specs.base import Reading, Spec
from optarch.specs.fields import Name, Time


class LogSpec(Spec):
    """A failure log, and how to turn it into a failure rate."""

    file: Name = Field(description="The log, as a CSV or XLSX table.")
    model: Name | None = Field(None, description="The growth model; by default the best by AIC.")
    extra_testing: Time = Field(0.0, description="Take the rate after this much more testing.")
    start: Name | None = Field(None, description="The date on which testing began.")
    end: Name | None = Field(None, description="When observation ended: a time or a date.")
    unit: Name | None = Field(None, description="The log's time unit, if its header has none.")
    column: Name | None = Field(None, description="What an unnamed column holds.")
    date_order: Name | None = Field(None, description="The order of day and month in its dates.")


class LoggedRate(NamedTuple):
    rate: float
    note: str
    file: str


def _fit(value: object, info: ValidationInfo) -> LoggedRate:
    from optarch.growth.rates import fitted_rate
    from optarch.inputs.dates import is_date

    reading = info.context if isinstance(info.context, Reading) else Reading()
    log = LogSpec.model_validate({"file": value} if isinstance(value, str) else value)
    reading.logs.append(reading.folder / log.file)
    fit = partial(
        fitted_rate,
        reading.folder / log.file,
        model=log.model,
        extra_testing=log.extra_testing,
        start=log.start,
        end=log.end if log.end is None or is_date(log.end) else under("end", parse_time, log.end),
        unit=log.unit,
        column=log.column,
        date_order=log.date_order,
    )
    fitted = reading.once(log, fit)
    return LoggedRate(fitted.rate, fitted.note, log.file)


FailureLog = Annotated[LoggedRate, PlainValidator(_fit, json_schema_input_type=str | LogSpec)]
