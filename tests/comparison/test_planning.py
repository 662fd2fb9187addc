import json
from pathlib import Path

import numpy as np
import pytest

import optarch
from optarch.comparison.planning import plan
from tests.comparison.studies import FRONT, SERIES, ladder

STUDY = """\
name: Settings of the GA
runs: 4
budget: 1e3
constraints: [cost <= 30]
problems:
  - inner/series.json
  - {file: inner/series.json, name: light, constraints: [weight <= 40], target: 1%}
  - {generate: series, blocks: 3, seed: 1..2, options: {decimals: 1}}
methods:
  - hybrid
  - {method: ga, name: small, settings: {population: 10}}
"""


@pytest.fixture
def write(tmp_path):
    (tmp_path / "inner").mkdir()
    (tmp_path / "inner/series.json").write_text(json.dumps(SERIES))

    def written(text):
        (tmp_path / "study.yaml").write_text(text)
        return tmp_path / "study.yaml"

    return written


def methods(study):
    return {entrant.name: entrant for _, entrant in study.pairs}


def test_a_study_file_is_read_relative_to_itself(write):
    study = plan(write(STUDY), {})
    names = ["series-4-seed1", "light", "series-3-decimals1-seed1", "series-3-decimals1-seed2"]
    assert [subject.name for subject in study.subjects] == names
    assert study.subjects[1].facts()["constraints"] == ["cost <= 30", "weight <= 40"]
    assert [subject.target for subject in study.subjects] == [0, 0.01, 0, 0]
    assert (study.seeds, study.budget) == (range(4), 1000)
    assert methods(study)["small"].settings["population"] == 10


def test_arguments_overrule_the_file(write):
    given = {"runs": np.int64(2), "seed": 7, "methods": ["small", "pga"], "budget": None}
    study = plan(write(STUDY), given | {"constraints": ["cost <= 50"], "target": 0})
    assert (study.seeds, study.budget) == (range(7, 9), 1000)
    assert list(methods(study)) == ["small", "pga"]
    assert methods(study)["small"].settings["population"] == 10
    assert study.subjects[1].facts()["constraints"] == ["cost <= 50", "weight <= 40"]
    assert study.subjects[1].target == 0


@pytest.mark.parametrize(
    ("old", "new", "line", "told"),
    [
        ("runs: 4", "run: 4", 2, "Did you mean 'runs'"),
        ("runs: 4", "runs: 0", 2, "1 or more"),
        ("runs: 4", "runs: 2.5", 2, "whole number"),
        ("runs: 4", "format: 2", 2, "Upgrade"),
        ("runs: 4", "task: fronts", 2, "Did you mean 'front'"),
        ("weight <= 40", "wieght <= 40", 7, "Did you mean 'weight'"),
        ("name: light", "nam: light", 7, "Did you mean 'name'"),
        ("{file: inner/series.json,", "{", 7, "file, generate"),
        ("generate: series", "generate: serial", 8, "Use one of: series"),
        ("- hybrid", "- hybird", 10, "Did you mean 'hybrid'"),
        ("- hybrid", "- auto", 10, "auto is no method"),
        ("population: 10", "populaton: 10", 11, "Did you mean 'population'"),
    ],
)
def test_a_fault_in_a_study_file_is_placed(write, old, new, line, told):
    with pytest.raises(optarch.InputError, match=f"study.yaml, line {line}.*{told}"):
        plan(write(STUDY.replace(old, new)), {})


@pytest.mark.parametrize(
    ("problems", "arguments", "told"),
    [
        ([], {}, "problems: too few"),
        ([SERIES, SERIES], {}, "given twice"),
        (SERIES, {"methods": ["ga", "ga"]}, "given twice"),
        (SERIES, {"budget": 0}, "budget: 0 is out of range"),
        (SERIES, {"runs": True}, "runs"),
        (SERIES, {"proof_time": -1}, "proof_time"),
        (FRONT, {"methods": ["hybrid", "pga"]}, "pga finds one best design.*nsga2"),
        (SERIES, {"methods": ["nsga3"]}, "nsga3 needs 2 objectives"),
        ([SERIES, FRONT], {"methods": ["pga"]}, "'trade-off': pga finds one"),
        ("missing.yaml", {}, "missing.yaml"),
        ([{"problems": [SERIES]}, FRONT], {}, "a study, not a problem"),
    ],
)
def test_a_bad_study_is_refused(problems, arguments, told):
    with pytest.raises(optarch.InputError, match=told):
        plan(problems, arguments)


def test_a_mixed_study_leaves_a_method_out_where_it_does_not_fit():
    study = plan([SERIES, FRONT], {"methods": ["hybrid", "pga"]})
    pairs = [(subject.task, entrant.name) for subject, entrant in study.pairs]
    assert pairs == [("solve", "hybrid"), ("solve", "pga"), ("front", "hybrid")]
    assert study.notes[0].startswith("pga is left out on 1 of the 2 problems")


def test_every_optimiser_that_fits_is_the_default():
    assert {"hybrid", "pga", "pso", "random"} <= set(methods(plan(SERIES, {})))
    assert {"pga", "nsga3"} & set(methods(plan(FRONT, {}))) == {"nsga3"}


def test_namesakes_are_numbered():
    study = plan([ladder(limit=2), optarch.load(ladder(limit=3))], {})
    assert [subject.name for subject in study.subjects] == ["ladder", "ladder (2)"]


def test_the_published_study_has_every_optimiser():
    configs = Path(__file__).parents[2] / "configs"
    optima, fronts = (plan(configs / f"{name}.yaml", {}) for name in ("study", "study-fronts"))
    assert {"hybrid", "local-search", "ga", "pga", "apga", "pso", "pymoo-ga"} < set(methods(optima))
    assert {"hybrid", "selfcga", "nsga2", "nsga3", "sms-emoa", "random"} == set(methods(fronts))
    assert len(optima.conditions) == len(fronts.conditions) == 4
