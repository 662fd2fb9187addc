"""Whatever a parser is given, it answers with a result or with our own error."""

import csv
import io
import json
import math
import os
import zipfile
from contextlib import suppress

import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

from optarch.inputs import quantities
from optarch.inputs.documents import read_document
from optarch.inputs.errors import InputError
from optarch.inputs.parts.catalogues import read_problem_table, read_transitions, read_units
from tests.inputs.files import write, write_workbook

pytestmark = pytest.mark.filterwarnings("ignore::optarch.inputs.errors.InputWarning")
EXAMPLES = int(os.environ.get("OPTARCH_FUZZ_EXAMPLES", "120"))
fuzz = settings(derandomize=True, database=None, deadline=None, max_examples=EXAMPLES)


def soup(words, most):
    pieces = st.sampled_from(words.split("¦"))
    return st.lists(pieces | pieces | st.text(max_size=2), max_size=most).map("".join)


QUANTITIES = soup("0¦1¦9¦250¦.¦..¦,¦-¦+¦e¦e999¦ ¦%¦/¦h¦min¦FIT¦per ¦10^¦$¦_¦'¦²¦٣", 6)
DOCUMENTS = soup(
    "a¦b: ¦: ¦- ¦? ¦\n¦\n  ¦\t¦[¦]¦{¦}¦,¦&a ¦*a¦<<: ¦!x ¦'¦\"¦\\¦\\U¦#¦|¦---\n¦%YAML ¦1¦0,9¦“¦null",
    25,
)
HEADERS = st.sampled_from(
    [
        *("name", "Part", "MTBF (h)", "mttr_min", "Reliability %", "λ (1e-6/h)", "cost", "count"),
        *("min", "max", "need", "mix", "capacity", "weight (kg)", "from", "to", "rate", "", "#"),
    ]
)
CELLS = QUANTITIES | st.sampled_from(["", "a", "b", "1", "0.9", "1,250", "1..3", "Total", "h", "#"])
JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats(-1e99, 1e99) | st.text(max_size=5),
    lambda inner: (
        st.lists(inner, max_size=4) | st.dictionaries(st.text(max_size=3), inner, max_size=4)
    ),
    max_leaves=12,
)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("fuzz")


def read_every_way(path):
    for read in (
        lambda: read_problem_table(path, ["weight"]),
        lambda: read_units(path, ["name", "count", "mtbf", "reliability"], ["cost"]),
        lambda: read_transitions(path),
    ):
        try:
            assert read()
        except InputError as error:
            place = error.place
        else:
            continue
        assert place.file.startswith(str(path))


@fuzz
@given(QUANTITIES | st.floats() | st.integers() | JSON)
def test_quantities(value):
    for parse in (quantities.parse_time, quantities.parse_rate):
        with suppress(InputError):
            assert 0 <= parse(value) < math.inf
    with suppress(InputError):
        assert math.isfinite(quantities.parse_number(value))
    with suppress(InputError):
        assert sum(quantities.parse_probability(value)) == pytest.approx(1)
    with suppress(InputError):
        low, high = quantities.parse_count(value)
        assert 0 <= low <= high <= 10_000


@fuzz
@given(DOCUMENTS.map(str.encode) | st.binary(max_size=30), st.sampled_from([".yaml", ".json"]))
def test_documents(folder, content, suffix):
    with suppress(InputError):
        assert read_document(write(folder, f"d{suffix}", content)) is not None


@fuzz
@given(st.lists(JSON, max_size=3), st.sampled_from([None, 1, "\t"]))
def test_documents_agree_with_the_programs_that_wrote_them(folder, data, indent):
    assert read_document(write(folder, "d.json", json.dumps(data, indent=indent))) == data
    quoted = yaml.safe_dump([str(item) for item in data], default_style='"')
    assert read_document(write(folder, "d.yaml", quoted)) == yaml.safe_load(quoted)


@fuzz
@given(
    st.lists(HEADERS, max_size=4, unique=True),
    st.lists(st.lists(CELLS, max_size=6), max_size=4),
    st.sampled_from(",;\t"),
    st.sampled_from([["block", "mtbf"], ["from", "to", "rate"], []]),
)
def test_tables(folder, header, rows, delimiter, start):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, escapechar="\\").writerows([start + header, *rows])
    read_every_way(write(folder, "t.csv", text.getvalue()))


@fuzz
@given(soup('block¦mtbf¦,¦;¦\t¦\n¦\r¦"¦1¦,5¦#¦sep=¦ ', 30).map(str.encode) | st.binary(max_size=40))
def test_text_that_is_no_table(folder, content):
    read_every_way(write(folder, "t.csv", content))


@settings(fuzz, max_examples=EXAMPLES // 4)
@given(st.data())
def test_damaged_workbooks(folder, data):
    rows = [["block", "name", "mtbf", "cost"], ["a", "x", 10, 2.5], [None, "y", 20, "=D2"]]
    path = write_workbook(folder, {"S": rows}, lambda page: page.merge_cells("A2:A3"))
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    name = data.draw(
        st.sampled_from(["xl/worksheets/sheet1.xml", "xl/workbook.xml", "xl/styles.xml"])
    )
    at = data.draw(st.integers(0, len(parts[name])))
    patch = data.draw(st.sampled_from([b"", b"9", b"Z", b"-", b"<", b"1e999"]))
    parts[name] = parts[name][:at] + patch + parts[name][at + 1 :]
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    read_every_way(path)


@fuzz
@given(
    st.lists(st.integers(1, 10**10), min_size=1, max_size=4),
    st.sampled_from([(".", ","), (",", "."), (",", "\xa0"), (".", "'"), (",", ""), (".", "")]),
    st.sampled_from([0, 1, 3]),
)
def test_a_number_is_read_rightly_or_not_at_all(folder, integers, style, decimals):
    numbers = [integer / 10**decimals for integer in integers]
    marks = str.maketrans({".": style[0], ",": style[1]})
    rows = "".join(f"a;1;{f'{number:,.{decimals}f}'.translate(marks)}\n" for number in numbers)
    try:
        problem = read_problem_table(write(folder, "t.csv", f"block;mtbf;cost\n{rows}"), [])
        found = [part["cost"] for part in problem["blocks"]["a"]["parts"]]
    except InputError as error:
        found = numbers if "ambiguous" in error.cause and max(integers) < 10**6 else error
    assert found == numbers
