"""Formulas as values: each is held to the same problem with the number written out."""

import math
import pickle
import warnings

import jsonschema
import numpy as np
import pytest
from pydantic import Field

import optarch
from optarch import InputError
from optarch.kinds import registry
from optarch.problem.loading import scaled
from optarch.problem.schema import json_schema
from optarch.specs.base import rewrite
from tests.kinds.samples import Sampler


def problem(block, aim="max availability", **top):
    return {"blocks": {"a": block}, "objectives": [aim], **top}


def metrics(source, design=None, **flags):
    return optarch.evaluate(optarch.load(source, **flags), design).designs[0].metrics


def refusal(source, **flags):
    with pytest.raises(InputError) as caught:
        optarch.load(source, **flags)
    return str(caught.value)


def as_formulas(node, key=None):
    """Every float as a formula that gives it back."""
    if isinstance(node, dict):
        return {name: as_formulas(value, name) for name, value in node.items()}
    if isinstance(node, list):
        return [as_formulas(value, key) for value in node]
    return f"= {node!r} * one" if isinstance(node, float) else node


@pytest.mark.filterwarnings("ignore::optarch.InputWarning")
@pytest.mark.parametrize("kind", [k for k in registry.kind_names() if hasattr(Sampler, k)])
def test_any_number_of_any_kind_may_be_a_formula(kind):
    block = getattr(Sampler(3, (0.5, 4)), kind)()
    plain = problem(block, resources=["cost", "load"], mission_time=100)
    plain["blocks"]["b"] = {"availability": 0.9, "cost": 1.5, "load": 1.5}
    written = as_formulas(plain) | {"decide": {"one": [1]}}
    assert str(written["blocks"]["a"]) != str(block)
    jsonschema.validate(written, json_schema())
    ours, theirs = optarch.load(written), optarch.load(plain)
    for genes in theirs.sample(5):
        design = theirs.decode(genes)
        assert metrics(ours, design) == pytest.approx(metrics(theirs, design), rel=1e-12, abs=0)


def test_a_plug_in_with_plain_types_takes_formulas(monkeypatch):
    class Keys(optarch.FixedSpec):
        loss: float
        stages: int = 1
        shares: list[float] = Field([])
        label: str = ""

    class Plain(optarch.FixedBlock):
        spec_type = Keys

        def value(self, measure):
            assert self.spec.label == "= text"
            return self.spec.loss * self.spec.stages * sum(self.spec.shares)

    monkeypatch.setitem(registry._kinds, "plain", Plain)
    keys = {"loss": "= n / 100", "stages": "= n", "shares": [1, "= n"], "label": "= text"}
    source = problem({"kind": "plain", "decide": {"n": "1..3"}, **keys})
    assert metrics(source, {"a": {"n": 3}})["availability"] == pytest.approx(math.exp(-0.36))


def test_names_and_descriptions_stay_text():
    part = {"name": "=A1+1", "availability": 0.9}
    loaded = optarch.load(problem({"description": "= x", "parts": [part]}, name="= 1 +"))
    assert (loaded.name, loaded.decode([0])) == ("= 1 +", {"a": {"=A1+1": 1}})


def test_a_resource_may_still_be_called_decide():
    source = problem({"availability": 0.9, "decide": 4}, resources=["decide"])
    assert metrics(source)["decide"] == 4


@pytest.mark.parametrize("formula", ["= 1 - 1.234e-18", "= up", "= exp(-1.234e-18)", "= up ^ 1"])
def test_no_nine_is_lost(formula):
    source = problem({"availability": formula}, parameters={"up": "= 1 - 1.234e-18"})
    assert metrics(source)["unavailability"] == pytest.approx(1.234e-18, rel=1e-12, abs=0)


def test_a_cell_of_a_table_may_be_a_formula(tmp_path):
    (tmp_path / "parts.csv").write_text("name,mtbf,mttr,cost\nx,= life * g,8 h,= 3 / (4 - g)\n")
    text = "parameters: {life: 1 year}\nobjectives: [max availability]\n"
    text += "blocks: {a: {decide: {g: 1..%d}, parts: parts.csv}}\n"
    (file := tmp_path / "p.yaml").write_text(text % 3)
    found = metrics(file, {"a": {"x": 1, "g": 2}})
    assert (found["cost"], found["unavailability"]) == pytest.approx((1.5, 8 / (2 * 8760 + 8)))
    file.write_text(text % 4)
    assert all(word in refusal(file) for word in ("parts.csv, line 2", "cost", "g = 4"))


PARAMETERS = {"slow": "= 2 * rebuild", "rebuild": {"value": "3 d", "error_factor": 2}, "n": 1}
REBUILT = problem({"mtbf": 856, "mttr": "= slow", "count": "= n"}, parameters=PARAMETERS)


@pytest.mark.parametrize(
    ("given", "hours"),
    [(None, 144), ({"rebuild": 10}, 20), (["rebuild = 1 d"], 48), ({"rebuild": "= n * 2 h"}, 4)],
)
def test_a_parameter_is_set_before_those_that_depend_on_it(given, hours):
    for source in (REBUILT, optarch.load(REBUILT)):
        down = metrics(source, parameters=given)["unavailability"]
        assert down == pytest.approx(hours / (856 + hours))


def test_a_copy_keeps_what_was_set_and_the_blocks_that_do_not_change():
    source = REBUILT | {"blocks": {**REBUILT["blocks"], "b": {"availability": "= 0.5 * n"}}}
    first = optarch.load(source, parameters={"n": 2}, objectives=["min unavailability"])
    second = scaled(optarch.load(first, parameters={"rebuild": 10}), {"rebuild": 3})
    assert second.parameters.values == {"slow": 60, "rebuild": 30, "n": 2}
    assert second.parameters.error_factors == {"rebuild": 2}
    assert second.system.named[1].block is first.system.named[1].block
    assert second.goals.objectives == first.goals.objectives
    assert second.fingerprint != first.fingerprint


def test_the_mission_time_is_a_name_and_may_be_a_formula():
    block = {"reliability": "= exp(-mission_time / 100 h)"}
    source = problem(block, "max reliability", parameters={"t": "1 d"}, mission_time="= 2 * t")
    assert metrics(source)["reliability"] == pytest.approx(math.exp(-0.48))
    shorter = optarch.load(optarch.load(source), mission_time=5)
    assert metrics(shorter, parameters={"t": 1})["reliability"] == pytest.approx(math.exp(-0.05))


def test_a_dict_may_change_after_it_is_loaded():
    block = {"decide": {"r": {"from": 0.5, "to": 0.9}}, "availability": "= r * p"}
    loaded = optarch.load(problem(block, parameters={"p": 1}))
    block["availability"] = 0.1
    design = {"a": {"count": 1, "r": 0.777}}
    for copy in (loaded, pickle.loads(pickle.dumps(loaded))):
        assert metrics(copy, design)["availability"] == 0.777
        assert metrics(copy, design, parameters={"p": 0.5})["availability"] == 0.3885


def test_a_discount_is_one_units_price_and_spares_those_owned():
    cost = "= 100 if count < 4 else 80"
    block = {"count": "1..6", "availability": 0.9, "owned": 1, "cost": cost, "mass": "= 1 / count"}
    loaded = optarch.load(problem(block, resources=["cost", "mass"]))
    found = loaded.evaluate(np.arange(6)[:, None])
    assert found["cost"].tolist() == [0, 100, 200, 240, 320, 400]
    assert found["mass"] == pytest.approx(np.ones(6))
    assert loaded.system.items([5])[0].unit.list_price(["cost"]) == [80]


def test_failure_data_and_the_need_may_depend_on_the_count():
    block = {"count": "4..8", "need": "= count - 2", "mtbf": 900, "mttr": "= 20 h * (count - 3)"}
    for count in range(4, 9):
        plain = block | {"need": count - 2, "mttr": 20 * (count - 3)}
        assert metrics(problem(block), {"a": count}) == metrics(problem(plain), {"a": count})


def test_formulas_are_not_evaluated_where_none_is_bought():
    spare = {"name": "s", "count": "= n", "availability": "= 1 - 0.5 / n", "cost": "= 6 / n"}
    main = {"name": "m", "count": [0, 2], "availability": 0.9, "cost": "= 1 / (count - 1)"}
    loaded = optarch.load(problem({"decide": {"n": "0..2"}, "parts": [spare, main]}))
    assert metrics(loaded, {"a": {"m": 2, "n": 0}})["cost"] == 2
    assert metrics(loaded, {"a": {"s": 2, "n": 2}})["unavailability"] == pytest.approx(1 / 16)


def test_a_change_reaches_every_variant():
    block = {"decide": {"g": "1..3"}, "count": "1..2", "failure_rate": "= g * count", "mttr": 0.01}
    loaded = optarch.load(problem(block))
    spec = rewrite(loaded.spec, {("blocks", "a"): lambda unit: unit.failing(5)})
    worse = optarch.Problem(spec, loaded.goals, loaded.reading)
    down = metrics(worse, {"a": {"count": 2, "g": 3}})["unavailability"]
    assert down == pytest.approx((30 / 130) ** 2)


UP = {"availability": 0.9}


@pytest.mark.parametrize(
    ("block", "top", "words"),
    [
        ({"mtbf": "= lif", "mttr": 1}, {"parameters": {"life": 5}}, ["a.mtbf", "'life'?"]),
        ({"failure_rate": "= 9 year"}, {}, ["a.failure_rate", "a time, not a rate"]),
        ({"availability": "= 8 h"}, {}, ["a time, not a plain number"]),
        ({"availability": "= 1.2"}, {}, ["a.availability", "from 0 to 1", "'= 1.2'"]),
        (UP | {"count": "1..5", "cost": "= 3 - count"}, {}, ["a.cost", "(with count = 4)"]),
        (UP | {"cost": "= 1 / (k - 2)^2"}, {"decide": {"k": "1..3"}}, ["a.cost", "(with k = 2)"]),
        (UP | {"cost": "= 1 / (k - 1)"}, {"decide": {"k": "1..3"}}, ["a.cost", "(with k = 1)"]),
        (UP | {"count": "= k / 2"}, {"decide": {"k": [3, 4]}}, ["a.count", "(with k = 3)"]),
        (UP | {"count": "= count + 1"}, {}, ["count"]),
        ({"parts": [UP | {"name": "x"}], "need": "= count"}, {}, ["a.need", "part's own keys"]),
        (UP, {"parameters": {"x": "= y", "y": "= x"}}, ["circle", "x", "y"]),
        (UP, {"parameters": {"x": {"valeu": 1}}}, ["parameters.x.valeu", "'value'?"]),
        (UP, {"parameters": {"x": {"value": 1, "error_factor": 0.5}}}, ["under 1"]),
        (UP, {"parameters": {"count": 1}}, ["meaning of its own"]),
        (UP, {"parameters": {"cost": 1}}, ["also names a resource"]),
        (UP, {"parameters": [1]}, ["parameters", "names and their values"]),
    ],
)
def test_a_fault_is_told_with_its_place_and_its_cause(block, top, words):
    message = refusal(problem(block, **top))
    assert [word for word in words if word not in message] == [], message


@pytest.mark.parametrize(
    ("given", "words"),
    [({"rebuilt": 1}, "'rebuild'?"), ({"rebuild": "3 /h"}, "is a time"), (["n"], "NAME=VALUE")],
)
def test_a_bad_setting_is_refused(given, words):
    assert words in refusal(REBUILT, parameters=given)


def test_a_time_as_a_resource_is_counted_in_hours_with_a_warning():
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        assert metrics(problem(UP | {"cost": "= 2 * 1 d"}))["cost"] == 48
    assert ["counted in hours" in str(each.message) for each in caught] == [True]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("constraints: [`web tier`.count <= 3]", "backquote"),
        ("constraints:\n  - `web tier`.count <= 3", "backquote"),
        ("constraints: [max(cost, 2) <= 3]", "a comma cuts"),
        ("parameters: {x: = min(1, 2), y: 3}", "a comma cuts"),
    ],
)
def test_a_formula_that_yaml_would_misread_gets_its_cure(tmp_path, line, cause):
    (file := tmp_path / "p.yaml").write_text(f"blocks: {{a: {{availability: 0.9}}}}\n{line}\n")
    assert cause in (message := refusal(file))
    assert "in quotes" in message
