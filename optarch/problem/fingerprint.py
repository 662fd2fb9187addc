"""A hash of what decides a problem's answers.

Study folders store it, so it must outlast releases: a key at its default is left out, which lets
specs gain keys, and so is the last digit of a figure, which a library may round otherwise.
"""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import fields

from optarch.blocks.templates import BlockTemplate
from optarch.numerics.counts import Counts
from optarch.problem.goals.base import Goals
from optarch.problem.spec import ProblemSpec
from optarch.specs.base import Spec
from optarch.specs.decisions import Decision
from optarch.specs.scope import Parameters, Values
from optarch.units.failure_log import LoggedRate

_WITHOUT_EFFECT = {"description", "error_factor"}


def fingerprint(spec: ProblemSpec, goals: Goals, parameters: Parameters) -> str:
    """The user's own metrics count by name alone."""
    limits = [(c.metric, c.side, c.limit, c.chance) for c in goals.constraints]
    mission = spec.mission_time, spec.mission_repair
    blocks = spec.network or spec.blocks
    facts = [blocks, mission, tuple(goals.columns.names), goals.objectives, limits]
    later = parameters.values, parameters.scenarios, spec.decisions, spec.metrics
    return hashlib.sha256(json.dumps(_plain(facts + [later] * any(later))).encode()).hexdigest()


def _plain(value: object) -> object:
    if isinstance(value, BlockTemplate):
        return _plain([value.first, value.formulas, vars(value).get("decisions")])
    if isinstance(value, Decision | Values):
        return _plain([getattr(value, each.name) for each in fields(value)])
    if isinstance(value, Spec):
        defaults = {key: field.default for key, field in type(value).model_fields.items()}
        return {
            key: _plain(each)
            for key, each in sorted(value, key=lambda pair: pair[0])
            if key not in _WITHOUT_EFFECT and (key not in defaults or each != defaults[key])
        }
    if isinstance(value, LoggedRate):
        return f"{value.rate:.5e}"  # the end of a numerical search
    if isinstance(value, Counts) and value.only:
        return str(value)
    if isinstance(value, Mapping):  # the order of blocks decides that of the genes
        return [[key, _plain(each)] for key, each in value.items()]
    if isinstance(value, tuple | list):
        return [_plain(each) for each in value]
    if isinstance(value, float):
        return f"{value:.13e}"
    return value if value is None or isinstance(value, str | int) else repr(value)
