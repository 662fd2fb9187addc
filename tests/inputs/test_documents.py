import json
import pickle

import pytest

from optarch.inputs.documents import as_text, read_document
from optarch.inputs.errors import InputError, Place
from optarch.inputs.located import LocatedDict, LocatedList, locate
from optarch.inputs.quantities import parse_probability
from tests.inputs.files import write


@pytest.fixture
def read(tmp_path):
    return lambda text, suffix=".yaml", **more: read_document(
        write(tmp_path, f"p{suffix}", text), **more
    )


def test_scalars_follow_yaml_1_2(read):
    found = read("[1e-5, no, on, 010, 1:30, 2024-01-02, 1..8, true, ~, '3', C:/x, l’eau, <<]")
    expected = [1e-5, "no", "on", 10, "1:30", "2024-01-02", "1..8", True, None, "3", "C:/x"]
    assert found == [*expected, "l’eau", "<<"]


def test_keys_and_names_are_as_written(read):
    found = pickle.loads(pickle.dumps(read("1.10: 1.10\n007: 007\ntrue: true\n1e3: 1e3")))
    assert [as_text(value) for value in found.values()] == list(found)
    assert list(found) == ["1.10", "007", "true", "1e3"]
    with pytest.raises(InputError, match="a list"):
        as_text([1])


@pytest.mark.parametrize("suffix", [".yaml", ".json"])
def test_twenty_nines_survive(read, suffix):
    assert parse_probability(read(f'{{"r": 0.{"9" * 20}}}', suffix)["r"]).down == 1e-20


@pytest.mark.parametrize("suffix", [".yaml", ".json"])
def test_json_with_tabs_knows_its_lines(read, suffix):
    data = {"a": [1, {"b": 'x"]\\é'}, []], "c": None}
    found = read(json.dumps(data, indent="\t"), suffix)
    assert found == data
    paths = [("a",), ("a", 0), ("a", 1, "b"), ("a", 2), ("c",), ("a", "absent", 1, "absent")]
    assert [locate(found, path).line for path in paths] == [2, 3, 5, 7, 9, 4]


def test_locate_leads_into_tables(read):
    row = LocatedDict([("cost", 1)], Place("t.csv", 7))
    row.columns = {"cost": "Price"}
    tables = {"t.csv": LocatedList([row], Place("t.csv", 1))}
    root = read("name: x\nparts: t.csv")
    assert locate(root, ("parts", 0, "cost"), tables) == Place("t.csv", 7, "Price")
    assert locate(root, ("parts",), tables).line == 2
    assert locate({"a": 1}, ("a",)) is None


def test_aliases_and_merges(read):
    found = read("a: &a {x: 1, y: 1}\nb: &b {y: 2, z: 2}\nc:\n  x: 3\n  <<: [*a, *b]\nd: *a")
    assert found["c"] == {"x": 3, "y": 1, "z": 2}
    assert found["d"] == found["a"]
    assert [locate(found, ("c", key)).line for key in "xyz"] == [4, 1, 2]


def test_commas_between_numbers_may_divide_them(read):
    assert read("- [0,1,0.5]\n- {a: 1,2: 3}\n- [s1,2]") == [
        [0, 1, 0.5],
        {"a": 1, "2": 3},
        ["s1", 2],
    ]


def test_faults_are_told_in_one_go(read):
    with pytest.raises(InputError) as caught:
        read("a: 1\na: 2\nb: {10: x, '10': y}\nc: !!python/name:os.system x\nd: [")
    assert [error.place.line for error in caught.value.errors] == [2, 3, 4, 5]


@pytest.mark.parametrize(
    ("suffix", "text", "said"),
    [
        (".yaml", "a:\n\tb: 1", "line 2: the line is indented with a tab"),
        (".yaml", "a:\n\xa0\xa0b: 1", "line 2: .* no-break space"),
        (".yaml", "a:\xa01\nb: 2", "line 1: .* no-break space"),
        (".yaml", "a: 1\nname: “pump”", "line 2: .* curly quotes"),
        (".yaml", "a: 1\nname: “pump: big”", "line 2: curly quotes"),
        (".yaml", "a: {reliability: 0,9}", "comma splits '0,9'"),
        (".yaml", "é: {mtbf: 12,000 h, cost: 1}", "comma splits '12,000 h'"),
        (".yaml", "c: [cost <= 1,500]", "comma splits 'cost <= 1,500'"),
        (".yaml", "a: 1\nb:2\nc: 3", "line 2: .* space after the colon"),
        (".yaml", "a: {b: 1\nc: 2", "from line 1 on"),
        (".yaml", "a: &a [*a]", "alias"),
        (".yaml", "<<: 3", "merges mappings only"),
        (".yaml", "{[a]: 1}", "a key is a list"),
        (".yaml", "a: 1\n---\nb: 2", "line 3: a second document"),
        (".yaml", "a: 1\nb: \x1b", "line 2: the control character"),
        (".yaml", "# nothing", "empty"),
        (".json", "", "empty"),
        (".json", '{"a": 1,\n"a": 2}', "line 2: the key 'a' is repeated"),
        (".json", '{"a": 1,}', "comma follows the last"),
        (".json", '{"a": 0,9}', "comma in it"),
        (".json", "{\n“a”: 1}", "line 2: .* curly quotes"),
        (".json", '// x\n{"a": 1}', "comment"),
        (".json", '{"a": [1', "ends too early"),
        (".json", '["\\ud800"]', "half a character"),
    ],
)
def test_refusals_name_line_and_cause(read, suffix, text, said):
    with pytest.raises(InputError, match=said):
        read(text, suffix)


@pytest.mark.parametrize("suffix", [".yaml", ".json"])
def test_the_limits_on_depth_and_size(read, suffix):
    assert str(read("[" * 50 + "]" * 50, suffix)).count("[") == 50
    for depth in (51, 100_000):
        with pytest.raises(InputError, match="limit of 50 levels"):
            read("[" * depth + "]" * depth, suffix)
    with pytest.raises(InputError, match="limit of 5 MB"):
        read(" " * 5_000_001, suffix)


def test_reading_stops_at_the_limit_on_blocks(read):
    with pytest.raises(InputError, match=r"line 10002: .* limit of 10,000 blocks"):
        read("blocks:\n" + "".join(f"  b{n}: x\n" for n in range(10_010)) + "never: [read")


def test_aliases_count_as_what_they_expand_to(read):
    wide = [f"k{i}: &a{i} [{', '.join([f'*a{i - 1}'] * 9)}]" for i in range(1, 30)]
    with pytest.raises(InputError, match=r"line 8: .* 1,000,000 nodes, with every alias"):
        read("\n".join(["k0: &a0 x", *wide]))
    deep = [f"k{i}: &a{i} [*a{i - 1}]" for i in range(1, 60)]
    with pytest.raises(InputError, match=r"line 51: .* 50 levels"):
        read("\n".join(["k0: &a0 x", *deep]))


def test_large_results_open_and_are_still_checked(read):
    data = {"designs": [{"design": {"pump": {"x" * 100: n}}} for n in range(40_000)]}
    assert read(json.dumps(data), ".json", most_bytes=10**8) == data
    with pytest.raises(InputError, match="'a' is repeated"):
        read('{"a": 1, "a": 2}' + " " * 600_000, ".json", most_bytes=10**8)
    with pytest.raises(InputError, match="50 levels"):
        read("[" * 51 + "]" * 51 + " " * 600_000, ".json", most_bytes=10**8)
