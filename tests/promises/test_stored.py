"""Files as format 1 wrote them still open, whole. Never make them anew."""

import json
import shutil

import pytest

import optarch
from tests.comparison.studies import timeless_runs
from tests.promises.surface import STORED


@pytest.mark.parametrize("name", ["every-kind", "small", "formulas", "systems"])
def test_a_problem_and_its_result(name):
    stored = json.loads((STORED / f"{name}.result.json").read_text(encoding="utf-8"))["designs"]
    again = optarch.evaluate(STORED / f"{name}.yaml", STORED / f"{name}.result.json").designs
    for then, now in zip(stored, again, strict=True):
        assert now.design == then["design"]
        assert {key: now.metrics[key] for key in then["metrics"]} == pytest.approx(
            then["metrics"], rel=1e-5, abs=0
        )
    assert optarch.solve(STORED / f"{name}.yaml").designs[0].design == stored[0]["design"]


def test_settings():
    result = optarch.solve(
        STORED / "small.yaml", "pga", budget=30, settings=STORED / "settings.yaml"
    )
    assert result.history[0]["evaluations"] <= 6


def test_a_study_folder_opens_and_grows(tmp_path):
    folder = shutil.copytree(STORED / "study", tmp_path / "study")
    journal, runs = (folder / "journal.jsonl").read_bytes(), timeless_runs(folder)
    optarch.compare(STORED / "study.yaml", out=folder, figures="none")
    assert (folder / "journal.jsonl").read_bytes() == journal, "a stored run was done again"
    for then, now in zip(runs, timeless_runs(folder), strict=True):
        assert all(now[key] == then[key] for key in ("problem", "method", "seed", "status", "hit"))
    optarch.compare(STORED / "study.yaml", runs=3, out=folder, figures="none")
    assert len(timeless_runs(folder)) == len(runs) * 3 / 2
