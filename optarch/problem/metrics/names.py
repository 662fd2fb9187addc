"""The metrics that a problem has, and the columns for those that it names."""

from collections.abc import Collection, Mapping
from typing import Any

from optarch.inputs.errors import InputError, suggest
from optarch.inputs.located import quoted
from optarch.measures.base import Measure
from optarch.measures.built_in import BUILT_IN, default_measure, has_a_mean, one_scenario_only
from optarch.problem.metrics.columns import (
    Conversion,
    in_scenario,
    probability_of,
    without_downtime,
)
from optarch.specs.scope import Scope

_ORDER = {name: index for index, name in enumerate(BUILT_IN)}


class Vocabulary:
    """The names that objectives, constraints and metrics may use.

    Args:
        given: The resources and the user's own metrics. Each hides a built-in one of its name.
        scope: The parameters, with their scenarios.
        decisions: The dimension of each name that the problem's decisions give.
        blocks: The names of the blocks.
        mission_time: The problem's, if it has one.
        mission_repair: The problem's.
    """

    def __init__(
        self,
        given: Collection[str],
        scope: Scope,
        decisions: Mapping[str, float],
        blocks: Collection[str],
        mission_time: float | None,
        mission_repair: bool,
    ) -> None:
        self.given, self.scope, self.decisions, self.blocks = given, scope, decisions, blocks
        self.mission_time, self.mission_repair = mission_time, mission_repair
        self._built_in = {
            in_scenario(scenario, name): (scenario, name)
            for scenario in (None, *scope.scenarios)
            for name in BUILT_IN
            if in_scenario(scenario, name) not in given
        }
        self.metrics = dict.fromkeys([*given, *self._built_in])
        self.named: set[str] = set()

    def is_built_in(self, name: str) -> bool:
        return name in self._built_in

    def metric(self, written: str) -> str:
        """The metric that a user's words name, in any case and with spaces for underscores."""
        plain = written.replace("`", "")
        for spelling in (written, plain, plain.lower(), "_".join(plain.lower().split())):
            if spelling in self.metrics:
                return spelling
        cure = suggest(written, self.metrics)
        is_formula = not cure.startswith("Did") and not plain.replace(" ", "_").isidentifier()
        if is_formula or ("." in plain and plain.partition(".")[0] in self.blocks):
            cure = "Give a formula or a block's figure a name under `metrics`, and use that."
        raise InputError(f"unknown metric {quoted(written)}", cure)

    def note(self, metric: str) -> str:
        """Take note that a metric is wanted, and give the name under which it is computed."""
        if metric not in self._built_in:
            return metric
        scenario, name = self._built_in[metric]
        if self.scope.scenarios and scenario is None and not has_a_mean(BUILT_IN[name].measure):
            raise one_scenario_only(name, self.scope.scenarios)
        self.named.add(metric)
        return without_downtime(metric)

    def dimensions(self) -> dict[str, float]:
        """The dimension of each built-in metric."""
        return {metric: BUILT_IN[name].dimension for metric, (_, name) in self._built_in.items()}

    def columns(self, first: int, given_measure: str) -> dict[str, Any]:
        """The fields of `Columns` for the built-in metrics named, whose losses start at `first`."""
        named = [self._built_in[metric] for metric in self.named]
        if default := default_measure([BUILT_IN[n].measure for _, n in named], given_measure):
            named.append((None, default))
        scenarios = [None, *self.scope.scenarios]
        named.sort(key=lambda each: (_ORDER[_column_of(each[1])], scenarios.index(each[0])))
        sources = {(s, name): self._sources(s, name) for s, name in named}
        every = dict.fromkeys(measure for each in sources.values() for measure in each)
        asked = sorted(every, key=lambda measure: not has_a_mean(type(measure)))
        fields: dict[str, Any] = {"conversions": {}, "lives": {}, "downtimes": {}}
        shown = {}
        for (scenario, name), shares in sources.items():
            metric, measure = in_scenario(scenario, _column_of(name)), next(iter(shares))
            columns = tuple(first + asked.index(each) for each in shares)
            if without_downtime(name) != name:
                fields["downtimes"][in_scenario(scenario, name)] = metric
            if measure.lifelong:
                fields["lives"][metric] = measure
            elif measure.scenario != scenario:
                fields["conversions"][metric] = Conversion(name, columns, tuple(shares.values()))
            elif measure.is_probability or BUILT_IN[name].formula == "loss":
                shown[measure] = metric
            else:
                fields["conversions"][metric] = Conversion(name, columns)
        names = {measure: shown.get(measure) or _hidden_name(measure) for measure in asked}
        return fields | {
            "asked": tuple(asked),
            "measures": tuple(names[m] for m in asked if has_a_mean(type(m))),
            "losses": tuple(names[m] for m in asked if not has_a_mean(type(m))),
            "hidden": frozenset(names[m] for m in asked if m not in shown),
        }

    def _sources(self, scenario: str | None, name: str) -> dict[Measure, float]:
        """The measures that a metric comes from, each with its share."""
        shares: dict[str | None, float] = {scenario: 1.0}
        if scenario is None and self.scope.scenarios:
            shares = {key: each.share for key, each in self.scope.scenarios.items() if each.share}
        mission = self.mission_time, self.mission_repair
        return {BUILT_IN[name].asked(*mission, key): share for key, share in shares.items()}


def _column_of(built_in: str) -> str:
    return probability_of(without_downtime(built_in)) or built_in


def _hidden_name(measure: Measure) -> str:
    name = in_scenario(measure.scenario, measure.name)
    return name if has_a_mean(type(measure)) else f"`{name}`"
