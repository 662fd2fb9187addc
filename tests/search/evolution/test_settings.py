"""Settings from files and from Python, and methods that do not fit."""

from pathlib import Path

import pytest

import optarch
from optarch.search.evolution.registry import find_method
from optarch.search.evolution.settings import read_settings
from tests.conftest import ROOT
from tests.search.evolution.cases import FRONT_METHODS, METHODS, answer, pools, tiny

CONFIGS = ROOT / "configs"


@pytest.mark.parametrize("name", METHODS)
def test_the_file_of_defaults_holds_the_defaults(name):
    method = find_method(name)
    assert read_settings(method, CONFIGS / "defaults.yaml") == read_settings(method, None)


@pytest.mark.parametrize("name", ["self-configuring", "textbook"])
def test_the_other_bundled_files_change_the_search(name):
    result = optarch.solve(pools(), "pga", budget=1500, settings=CONFIGS / f"{name}.yaml")
    assert result.evaluations == 1500
    assert answer(result) != answer(optarch.solve(pools(), "pga", budget=1500))


def test_a_file_and_a_dict_say_the_same(tmp_path):
    (file := tmp_path / "mine.yaml").write_text("ga: {population: 30}\npso: {inertia: 0.5}\n")
    results = [optarch.solve(pools(), "ga", 0, 200, settings=s) for s in (file, {"population": 30})]
    assert answer(results[0]) == answer(results[1])
    assert 25 < results[0].history[0]["evaluations"] <= 30


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("pga:\n  populaton: 50\n", ["line 2", "Did you mean", "population"]),
        ("pga:\n  elite: 0\n  population: 2\n", ["line 3", "population", "4"]),
        ("pga:\n  population: 50.5\n", ["line 2", "population"]),
        ("pga:\n  selection: roulette\n", ["line 2", "tournament-3"]),
        ("pga: {}\nhybird: {}\n", ["line 2", "unknown method", "hybrid"]),
        ("pga: {}\nga:\n  elite: 7\n", ["line 3", "elite"]),
        ("population: 50\n", ["line 1", "Put it under pga"]),
        ("pga: 50\n", ["line 1"]),
        ("- 50\n", ["under their method's name"]),
        ("format: 2\npga: {}\n", ["line 1", "format"]),
    ],
)
def test_a_bad_file_is_refused_with_its_place_and_cure(command, text, words):
    Path("mine.yaml").write_text(text)
    outcome = command("solve", "problems/bridge.yaml", "--method", "pga", "--settings", "mine.yaml")
    told = " ".join(outcome.err.split())
    assert outcome.status == 2
    assert [word for word in ["mine.yaml", *words] if word not in told] == []


@pytest.mark.parametrize("method", ["auto", "hybrid"])
@pytest.mark.parametrize("settings", [{"reach": 0}, {"reach": True}, {"reach": "9"}, {"raech": 9}])
def test_bad_settings_from_python_are_refused(method, settings):
    with pytest.raises(optarch.InputError, match="reach"):
        optarch.solve(tiny(), method, settings=settings)


def test_a_file_without_the_method_warns():
    with pytest.warns(optarch.InputWarning, match="no settings for random"):
        optarch.solve(tiny(), "random", settings=CONFIGS / "textbook.yaml")


@pytest.mark.parametrize("method", [name for name in METHODS if name not in FRONT_METHODS])
def test_a_method_for_one_design_is_refused_a_front(method):
    with pytest.raises(optarch.InputError, match=f"{method} finds one best design") as refusal:
        optarch.front(tiny(), method)
    assert refusal.value.cure == f"Use one of: auto, exact, {', '.join(FRONT_METHODS)}."


@pytest.mark.parametrize("method", ["nsga3", "sms-emoa"])
def test_a_method_for_several_objectives_is_refused_one(method):
    with pytest.raises(optarch.InputError, match="needs 2 objectives") as refusal:
        optarch.solve(tiny(objectives=["max reliability"]), method)
    assert "pga" in refusal.value.cure
    assert method not in refusal.value.cure


def test_a_misspelt_method_gets_the_near_match():
    with pytest.raises(optarch.InputError, match=r"Did you mean.*selfcga"):
        optarch.solve(tiny(), "selfga")
