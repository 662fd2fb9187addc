import json

import pytest

import optarch
from optarch.comparison.comparing import compare
from tests.comparison.studies import FRONT, SERIES, climber, timeless_runs


def study(folder, problems=SERIES, methods=("pga",), **changes):
    arguments = {"runs": 2, "budget": 300, "figures": "none"} | changes
    return compare(problems, methods, out=folder, **arguments)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_a_study_is_extended_without_repeating_a_run(tmp_path):
    seen = []
    spy = climber(seen.append)
    study(tmp_path / "grown", methods=[spy], proof_time=0)
    study(tmp_path / "grown", [SERIES, FRONT], ["selfcga", spy], runs=3)
    assert seen == [0, 1, 2]
    study(tmp_path / "fresh", [SERIES, FRONT], ["selfcga", spy], runs=3)
    assert timeless_runs(tmp_path / "grown") == timeless_runs(tmp_path / "fresh")
    manifest = json.loads((tmp_path / "grown/manifest.json").read_text())
    assert (manifest["format"], manifest["seeds"]) == (1, [0, 1, 2])
    assert manifest["problems"]["trade-off"]["hash"] == optarch.load(FRONT).fingerprint
    assert manifest["versions"]["optarch"] == optarch.__version__


def test_asking_for_less_drops_no_run(tmp_path):
    study(tmp_path)
    comparison = study(tmp_path, methods=["random"], runs=1)
    assert [row["method"] for row in timeless_runs(tmp_path)] == ["random", "pga", "pga"]
    assert "2 runs of other seeds, methods or boxes" in comparison.notes[0]


def test_a_journal_cut_anywhere_is_resumed(tmp_path):
    study(tmp_path)
    expected, journal = timeless_runs(tmp_path), tmp_path / "journal.jsonl"
    whole = journal.read_bytes()
    first = whole.index(b"\n")
    for length in (0, 1, first, first + 1, len(whole) // 2, len(whole) - 1):
        journal.write_bytes(whole[:length])
        study(tmp_path)
        assert timeless_runs(tmp_path) == expected
        assert len([json.loads(line) for line in journal.read_bytes().splitlines()]) == 3


def test_a_damaged_line_costs_one_run(tmp_path):
    study(tmp_path)
    expected, journal = timeless_runs(tmp_path), tmp_path / "journal.jsonl"
    journal.write_bytes(journal.read_bytes().replace(b'"seed":0', b"\0\xff"))
    with pytest.warns(optarch.InputWarning, match="line 2: this line is damaged"):
        study(tmp_path)
    assert timeless_runs(tmp_path) == expected


def test_ctrl_c_keeps_the_finished_runs_and_not_the_cut_one(tmp_path):
    seen = []

    def mishap(seed):
        seen.append(seed)
        if seen == [0, 1]:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        study(tmp_path, methods=[climber(mishap)])
    study(tmp_path, methods=[climber(mishap)])
    assert seen == [0, 1, 1]


def test_a_failed_run_is_tried_again(tmp_path):
    with pytest.warns(optarch.InputWarning, match="1 of 2 runs failed"):
        study(tmp_path, methods=[climber(lambda seed: 1 / seed)])
    assert timeless_runs(tmp_path)[0]["error"] == "ZeroDivisionError: division by zero"
    study(tmp_path, methods=[climber()])
    assert [row["error"] for row in timeless_runs(tmp_path)] == ["", ""]


@pytest.mark.parametrize(
    ("changes", "told"),
    [
        ({"budget": 301}, "its budget is 300, not 301"),
        ({"problems": FRONT, "methods": ["random"]}, "which this one lacks"),
        ({"constraints": ["cost <= 20"]}, "other figures, objectives or constraints"),
        ({"task": "front"}, "its task"),
        ({"methods": [{"method": "pga", "settings": {"population": 11}}]}, "other settings"),
    ],
)
def test_a_different_study_is_refused_and_nothing_is_touched(tmp_path, changes, told):
    study(tmp_path)
    before = contents(tmp_path)
    with pytest.raises(optarch.InputError, match=f"holds a different study: .*{told}"):
        study(tmp_path, **changes)
    assert contents(tmp_path) == before


@pytest.mark.parametrize(
    ("name", "text", "told"),
    [
        ("runs.csv", "mine", "holds other files"),
        ("manifest.json", '{"name": "an app"}', "no study's manifest"),
        ("manifest.json", "{", "no study's manifest"),
        ("manifest.json", '{"kind": "optarch study", "format": 2}', "Upgrade optarch"),
    ],
)
def test_a_foreign_folder_is_refused_and_nothing_is_touched(tmp_path, name, text, told):
    (tmp_path / name).write_text(text)
    with pytest.raises(optarch.InputError, match=told):
        study(tmp_path)
    with pytest.raises(optarch.InputError, match="a file, not a folder"):
        study(tmp_path / name)
    with pytest.raises(optarch.InputError, match="cannot be kept here"):
        study(tmp_path / name / "below")
    assert contents(tmp_path) == {name: text.encode()}


def test_a_second_study_cannot_enter_a_busy_folder(tmp_path):
    refusals = []

    def intrude(seed):
        try:
            study(tmp_path)
        except optarch.InputError as error:
            refusals.append(error.cause)

    study(tmp_path, methods=[climber(intrude)], runs=1)
    assert refusals == ["another command is at work here"]


def test_a_mix_of_versions_is_told(tmp_path):
    study(tmp_path, runs=1)
    journal = tmp_path / "journal.jsonl"
    journal.write_text(
        journal.read_text().replace(f'"optarch":"{optarch.__version__}"', '"optarch":"0.0"')
    )
    assert "different versions: optarch 0.0, optarch" in study(tmp_path).notes[0]
