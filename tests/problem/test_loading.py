import copy
import pickle

import numpy as np
import pytest

import optarch

TEXT = """\
resources: [cost, weight]
blocks:
  no:
    parts:
      - {name: a, failure_probability: 1e-5, cost: 2, weight: 1}
objectives: [max reliability, min cost]
constraints: [cost <= 9, cost >= 3, reliability >= 0.9]
"""


@pytest.fixture
def load(tmp_path):
    def load_edited(*edits, **flags):
        text = TEXT
        for old, new in edits:
            assert old in text
            text = text.replace(old, new)
        (tmp_path / "p.yaml").write_text(text)
        return optarch.load(tmp_path / "p.yaml", **flags)

    return load_edited


def test_yaml_is_version_1_2(load):
    (best,) = optarch.solve(load()).designs
    assert best.design == {"no": {"a": 4}}
    assert best.metrics["unreliability"] == pytest.approx(1e-20, rel=1e-12, abs=0)


def test_a_constraint_replaces_only_its_own_metric_and_side(load):
    problem = load(constraints=["unreliability <= 1e-7", "cost <= 5", "weight <= 7"])
    assert optarch.solve(problem).to_dict()["constraints"] == [
        "cost <= 5",
        "cost >= 3",
        "unreliability <= 1e-7",
        "weight <= 7",
    ]


def test_loading_a_problem_again_leaves_the_first_as_it_was(load):
    first = load()
    second = optarch.load(first, objectives=["min cost"])
    assert [optarch.solve(each).designs[0].metrics["cost"] for each in (second, first)] == [4, 8]


def test_a_dict_is_neither_changed_nor_followed():
    part = {"name": "a", "reliability": 0.9, "cost": 1}
    source = {"blocks": {"x": {"count": 1, "parts": [part]}}, "objectives": ["max reliability"]}
    before, problem = copy.deepcopy(source), optarch.load(source)
    assert source == before
    part["cost"] = 5
    assert optarch.solve(problem).designs[0].metrics["cost"] == 1


def test_a_problem_can_be_pickled(load):
    problem = load()
    genes, twin = problem.sample(20), pickle.loads(pickle.dumps(problem))
    assert np.array_equal(twin.evaluate(genes)["cost"], problem.evaluate(genes)["cost"])


@pytest.mark.parametrize(
    ("edit", "told"),
    [
        (("parts:", "prats:"), r"p.yaml, line 4.*'prats'.*'parts'"),
        (("weight: 1", "wieght: 1"), r"p.yaml, line 5.*'wieght'.*'weight'"),
        ((", weight: 1", ""), r"p.yaml, line 1.*no unit has the resource 'weight'"),
        (("cost: 2", "cost: 2, cost: 3"), r"p.yaml, line 5.*'cost'"),
        (("cost: 2", "cost: -2"), r"p.yaml, line 5.*-2"),
        (("1e-5", "1.5"), r"p.yaml, line 5.*from 0 to 1"),
        (("failure_probability: 1e-5", "mtbf: 900 h"), r"mission_time"),
        (("max reliability", "max relaibility"), r"p.yaml, line 6.*'reliability'"),
        (("max reliability", "best reliability"), r"p.yaml, line 6.*max or min"),
        (("cost <= 9", "cost = 9"), r"p.yaml, line 7.*<= or >="),
        (("objectives: [max reliability, min cost]", ""), r"no objectives"),
        (("    parts:", "    kind: pol\n    parts:"), r"p.yaml, line 4.*'pool'"),
        (("resources:", "format: 2\nresources:"), r"p.yaml, line 1.*Upgrade"),
        (("objectives:", "design: {no: {b: 1}}\nobjectives:"), r"p.yaml, line 6.*'b'"),
    ],
)
def test_a_fault_is_told_with_its_line_and_cure(load, edit, told):
    with pytest.raises(optarch.InputError, match=told):
        load(edit)


def test_all_faults_are_told_in_one_go(load):
    with pytest.raises(optarch.InputError, match=r"(?s)wieght.*1\.5.*kost"):
        load(("1e-5", "1.5"), ("weight: 1", "wieght: 1"), ("min cost", "min kost"))


@pytest.mark.parametrize("data", ["reliability: 0.001", "mtbf: 5 h, mttr: 50 h"])
def test_suspicious_figures_get_a_warning_with_their_line(load, data):
    with pytest.warns(optarch.InputWarning, match="p.yaml, line 5"):
        load(("failure_probability: 1e-5", data), mission_time="1 min")


@pytest.mark.parametrize(
    ("edit", "same"),
    [
        (("    parts:", "    description: words\n    mix: true\n    parts:"), True),
        (("cost: 2, weight: 1", "weight: 1.0, cost: 2"), True),
        (("0.9]", "90%]"), True),
        (("cost: 2", "cost: 2.000001"), False),
        (("1e-5", "1.000001e-5"), False),
        (("    parts:", "    count: 1..7\n    parts:"), False),
        (("cost <= 9", "cost <= 8"), False),
        (("max reliability, min cost", "min cost, max reliability"), False),
    ],
)
def test_the_fingerprint_follows_the_meaning(load, edit, same):
    assert (load(edit).fingerprint == load().fingerprint) == same
