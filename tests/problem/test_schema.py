import jsonschema
import pytest

from optarch.inputs.documents import read_document
from optarch.problem.schema import json_schema, key_reference
from tests.conftest import ROOT

VALIDATOR = jsonschema.Draft202012Validator(json_schema())
PART = {"name": "a", "reliability": 0.9}


def test_the_command_prints_a_valid_schema(command):
    printed = command("schema").json
    jsonschema.Draft202012Validator.check_schema(printed)
    assert printed == json_schema()


@pytest.mark.parametrize("path", sorted((ROOT / "problems").glob("*.yaml")), ids=lambda p: p.stem)
def test_every_example_fits_the_schema(path):
    assert [error.message for error in VALIDATOR.iter_errors(read_document(path))] == []


@pytest.mark.parametrize(
    "problem",
    [
        {},
        {"blocks": {"x": {"parts": [PART]}}, "objective": "min cost"},
        {"blocks": {"x": {"prats": [PART]}}},
        {"blocks": {"x": {"kind": "pol", "parts": [PART]}}},
        {"blocks": {"x": {"kind": "software", "parts": [PART]}}},
    ],
)
def test_the_schema_catches_slips(problem):
    assert not VALIDATOR.is_valid(problem)


def test_the_page_of_keys_is_current():
    cure = "optarch schema --markdown --out docs/keys.md"
    assert (ROOT / "docs/keys.md").read_text(encoding="utf-8") == key_reference(), cure
