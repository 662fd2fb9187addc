"""An optimiser's settings: its keyword arguments, checked against their annotations."""

import inspect
import os
from collections.abc import Mapping
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import Annotated, Any, TypeAlias

from pydantic import ConfigDict, Field, ValidationError, create_model

from optarch.inputs.documents import read_document
from optarch.inputs.errors import InputError, Place, raise_all, suggest, under, warn
from optarch.inputs.located import quoted
from optarch.problem.spec import check_format
from optarch.search.evolution.registry import Method, Optimiser, find_method, method_names
from optarch.search.request import Settings
from optarch.specs.base import Reading, Spec, faults_of

Population: TypeAlias = Annotated[int, Field(strict=True, ge=4, le=10_000)]
Share: TypeAlias = Annotated[float, Field(strict=True, ge=0, le=1)]
Amount: TypeAlias = Annotated[float, Field(strict=True, ge=0, le=1000)]


class _Keywords(Spec):
    model_config = ConfigDict(arbitrary_types_allowed=True)


def read_settings(method: Method, given: Settings) -> dict[str, Any]:
    """All of a method's settings, from a dict of some of them or from a file of any methods'."""
    if not isinstance(given, str | os.PathLike):
        return _checked(method, given)
    reading, file = Reading(read_document(Path(given))), Place(str(given))
    try:
        sections = _sections(reading.root, method)
    except InputError as error:
        raise reading.placed(error).placed(file) from None
    if method.name not in sections:
        warn(f"there are no settings for {method.name}, so it runs with its defaults.", file)
        return _checked(method, None)
    return sections[method.name]


def _sections(root: object, asked: Method) -> dict[str, dict[str, Any]]:
    if not isinstance(root, Mapping):
        cure = f"Write, say, '{asked.name}: {{population: 100}}'."
        raise InputError(f"settings stand under their method's name, not as {quoted(root)}", cure)
    under("format", check_format, root.get("format", 1))
    sections, errors = {}, []
    known = ["format", asked.name, *method_names()]
    for name, keys in root.items():
        try:
            if name in _model(asked.search).keys():  # noqa: SIM118
                raise InputError("this is a setting, not a method", f"Put it under {asked.name}.")
            if name not in known:
                raise InputError(f"unknown method {quoted(name)}", suggest(name, known[2:]))
            if name != "format":
                sections[name] = _checked(asked if name == asked.name else find_method(name), keys)
        except InputError as error:
            errors.append(error.under(name))
    raise_all(errors)
    return sections


def _checked(method: Method, given: object) -> dict[str, Any]:
    model = _model(method.search)
    try:
        checked = model.model_validate({} if given is None else given)
    except ValidationError as error:
        raise_all(faults_of(error))
    return dict(vars(checked))


@lru_cache(maxsize=64)
def _model(optimiser: Optimiser) -> type[Spec]:
    fields: dict[str, Any] = {}
    signature = inspect.signature(optimiser)
    with suppress(NameError):  # annotations that are text, as under `from __future__`
        signature = inspect.signature(optimiser, eval_str=True)
    for each in list(signature.parameters.values())[1:]:
        if each.kind in (each.POSITIONAL_OR_KEYWORD, each.KEYWORD_ONLY):
            unknown = each.annotation is each.empty or isinstance(each.annotation, str)
            default = ... if each.default is each.empty else each.default
            fields[each.name] = (Any if unknown else each.annotation, default)
    return create_model("Settings", __base__=_Keywords, **fields)
