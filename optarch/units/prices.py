"""What things cost: the problem's resources as keys, and the units that are owned already."""

from collections.abc import Mapping, Sequence
from typing import Any, ClassVar, Self

import numpy as np
from pydantic import ConfigDict, Field, ModelWrapValidatorHandler, ValidationInfo, model_validator

from optarch.inputs.errors import InputError, under
from optarch.numerics.arrays import Floats, Ints
from optarch.specs.base import Reading, Spec
from optarch.specs.fields import Amount, Whole, _amount


class Priced(Spec):
    """A spec that also takes the problem's resources as keys."""

    model_config = ConfigDict(extra="allow")
    takes_resources = True
    later_keys: ClassVar[frozenset[str]] = frozenset({"owned"})
    __pydantic_extra__: dict[str, Amount] = Field(init=False)

    owned: Whole | None = Field(
        None, description="How many you have already. They are free of the first resource."
    )

    def list_price(self, resources: Sequence[str]) -> list[float]:
        """What one costs in each resource, whether any are owned or not."""
        return [self.__pydantic_extra__.get(name, 0.0) for name in resources]

    def spend(self, resources: Sequence[str], quantity: int | None = None) -> list[float]:
        """What `quantity` cost in each resource, less those owned.

        Without a quantity it is the price of one for the caller to multiply, so `owned` is refused.
        """
        price = self.list_price(resources)
        if quantity is None:
            if self.owned:
                raise InputError("this kind of block has no model for `owned`", "Leave it out.")
            return price
        bought = max(quantity - (self.owned or 0), 0)
        return [each * (quantity if index else bought) for index, each in enumerate(price)]

    @model_validator(mode="wrap")
    @classmethod
    def _keep_resources(
        cls, data: Any, handler: ModelWrapValidatorHandler[Self], info: ValidationInfo
    ) -> Self:
        """Read a resource that has the name of a later key as a resource, as it always was."""
        reading = info.context
        if not isinstance(reading, Reading) or cls.later_keys.isdisjoint(reading.resources):
            return handler(data)
        if not isinstance(data, Mapping):
            return handler(data)
        names = [name for name in reading.resources if name in cls.later_keys and name in data]
        reading.resources_seen.update(names)
        spec = handler({key: value for key, value in data.items() if key not in names})
        spec.__pydantic_extra__.update({name: under(name, _amount, data[name]) for name in names})
        return spec


class PriceList:
    """What any numbers of some units cost.

    Args:
        units: The units on offer.
        resources: The problem's resources. Owned units are free of the first.

    Example:
        >>> reading = Reading(resources=("cost", "mass"))
        >>> disk = Priced.model_validate({"owned": 1, "cost": 5, "mass": 2}, context=reading)
        >>> offer = PriceList([disk], reading.resources)
        >>> offer.spend(np.array([[1], [3]])).tolist()
        [[0.0, 2.0], [10.0, 6.0]]
    """

    def __init__(self, units: Sequence[Priced], resources: Sequence[str]) -> None:
        listed = [unit.list_price(resources) for unit in units]
        self.prices: Floats = np.array(listed, dtype=float).reshape(len(units), len(resources))
        self.owned: Ints = np.array([unit.owned or 0 for unit in units], dtype=np.int64)
        self._any_owned = bool(resources) and any(unit.owned for unit in units)

    def spend(self, counts: Ints) -> Floats:
        """The resources of each row of counts. A short row holds the first units only."""
        width = counts.shape[1]
        spend: Floats = counts.astype(float) @ self.prices[:width]
        if self._any_owned:
            spend[:, 0] = np.maximum(counts - self.owned[:width], 0) @ self.prices[:width, 0]
        return spend

    def of(self, unit: int, counts: Ints) -> Floats:
        """The resources of each of so many of the unit at this index."""
        spend: Floats = counts.reshape(-1, 1) * self.prices[unit]
        spend[:, :1] = (
            np.maximum(counts.reshape(-1, 1) - self.owned[unit], 0) * self.prices[unit, :1]
        )
        return spend


def prices(
    units: Sequence[Priced], resources: Sequence[str], quantity: int | None = None
) -> Floats:
    """What `quantity` of each unit cost: a row a unit, a column a resource."""
    spend = [unit.spend(resources, quantity) for unit in units]
    return np.array(spend, dtype=float).reshape(len(units), len(resources))
