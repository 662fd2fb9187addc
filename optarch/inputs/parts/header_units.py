"""The unit that a header gives to the times or rates under it."""

import re
from decimal import Decimal
from typing import NamedTuple

from optarch.inputs.errors import InputError, Place, warn
from optarch.inputs.located import quoted
from optarch.inputs.spreadsheets.headers import Column
from optarch.inputs.tree import resolve
from optarch.inputs.units import rate_unit, time_unit

_IMPLIED = {"fit": "FIT", "fits": "FIT", "fit_rate": "FIT", "fpmh": "FPMH"}
_ANNUAL = re.compile(r"(?:^|_)(?:afr|annual\w*|yearly|годов\w+)(?:_|$)")
_SCALED = re.compile(
    r"[x×*·]? ?(?:(?:10\^|1?e)(?P<power>[-+]?[0-9]{1,2})|10(?P<minus>-[0-9]{1,2})"
    r"|(?P<thousand>1[, ]?000|thousands?(?: of)?|k|тыс\.?)|(?P<million>millions?(?: of)?))"
    r"[ ,]*(?P<unit>.*)",
    re.IGNORECASE,
)
_FLATTENED = re.compile(r"((?:/|per) ?)10([3-9])(?![0-9])", re.IGNORECASE)
_RESPELLINGS = (
    (r"\bper ?cent\b|\bpct\b", "%"),
    (
        r"(?:\bp\. ?a\.?|\bpa|\bper annum|\bannual(?:ly)?|\byearly|/ ?a|\bв год|\bpro jahr)$",
        "/year",
    ),
    (r"(?<=[0-9])[, ](?=000)", ""),
    (r"^(?:fails?|faults?|отказов|отк\.?) ?(?=/|per )", ""),
)


class HeaderUnit(NamedTuple):
    """MTBF (1000 h) has the power 3 and the unit h."""

    power: int
    unit: str

    def value(self, digits: str, own: str) -> object:
        """A cell as a problem file would hold it. Its `own` unit wins, but % needs a period."""
        if own == "%" and rate_unit(self.unit) and not self.power:
            period = re.search(r"(?:/|per ).*", self.unit, re.IGNORECASE)
            own += period[0] if period else ""
        if own:
            return f"{digits} {own}"
        if self.power:
            digits = str(Decimal(digits).scaleb(self.power))
        return f"{digits} {self.unit}" if self.unit else resolve(digits)

    @property
    def factor(self) -> float:
        """What a bare number is multiplied by to be in hours, per hour or a fraction."""
        size = 0.01 if self.unit == "%" else time_unit(self.unit) or 1 / (rate_unit(self.unit) or 1)
        return float(10.0**self.power * size)


def is_annual(column: Column) -> bool:
    """Whether the column's name says that it is a yearly rate, as AFR does."""
    return bool(_ANNUAL.search(column.full_name))


def time_header(column: Column, place: Place) -> HeaderUnit:
    # A physicist's axis is headed quantity/unit.
    unit = column.unit.removeprefix("/").strip()
    power, bare = (0, unit) if time_unit(unit) else _without_scale(unit)
    if unit and not time_unit(bare):
        raise wrong_unit(column, "time", "Use ms, s, min, h, d or year, as in MTBF (h).", place)
    return HeaderUnit(power, bare)


def rate_header(column: Column, place: Place) -> HeaderUnit:
    unit = plain_rate(column.unit or _IMPLIED.get(column.name, ""), place)
    if is_annual(column) and not rate_unit(unit):
        unit = {"": "/year", "afr": "/year", "fraction": "/year", "%": "%/year"}.get(
            unit.lower(), unit
        )
    if rate_unit(unit) or (not unit and column.name not in ("failures", "repairs")):
        return HeaderUnit(0, unit)
    # A bare (10^6) could multiply or divide, so a scale needs its unit beside it.
    power, bare = _without_scale(unit)
    if not rate_unit(bare):
        cure = "Use /h, /year, %/year, FIT or FPMH, as in Rate (FIT)."
        raise wrong_unit(column, "rate", cure, place)
    return HeaderUnit(power, bare)


def plain_rate(unit: str, place: Place) -> str:
    """A unit of rate in a spelling that a problem file takes."""
    for pattern, plain in _RESPELLINGS:
        unit = re.sub(pattern, plain, unit, flags=re.IGNORECASE)
    if flat := _FLATTENED.search(unit):
        meant = f"10^{flat[2]}{', a million' * (flat[2] == '6')}"
        warn(
            f"10{flat[2]} in {quoted(unit)} is read as {meant}, whose exponent is no longer "
            f"raised. Write 10^{flat[2]} to say so.",
            place,
        )
        unit = _FLATTENED.sub(r"\g<1>10^\2", unit)
    return unit


def _without_scale(unit: str) -> tuple[int, str]:
    scaled = _SCALED.fullmatch(unit.replace("−", "-"))
    if not scaled:
        return 0, unit
    power = scaled["power"] or scaled["minus"] or (3 if scaled["thousand"] else 6)
    return int(power), scaled["unit"]


def wrong_unit(column: Column, what: str, cure: str, place: Place) -> InputError:
    return InputError(f"{quoted(column.unit or column.name)} is no unit of {what}", cure, place)
