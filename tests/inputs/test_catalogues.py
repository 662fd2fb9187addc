import pytest

from optarch.inputs.errors import InputError
from optarch.inputs.located import locate
from optarch.inputs.parts.catalogues import read_transitions, read_units
from tests.inputs.files import notices, write

KEYS = ("name", "count", "speed", "bus_share", "mtbf", "failure_log")


def test_units_have_the_keys_of_a_problem_file(tmp_path):
    text = (
        "Part no;Processor;Qty;Speed (MIPS);Bus share;MTTF (d);Price;Rack Space;Colour\n"
        "17;007;0..4;1,5;20 %;10;3;2;red\n18;lean;2;40;0,1;;4;1;blue\nTotal;;;;;;7;3;"
    )
    with notices() as told:
        units = read_units(write(tmp_path, "u.csv", text), KEYS, ["cost", "rackSpace", "weight"])
    assert units[0] == {
        "name": "007",
        "count": "0..4",
        "speed": 1.5,
        "bus_share": "20 %",
        "mtbf": "10 d",
        "cost": 3,
        "rackSpace": 2,
    }
    assert len(units) == 2
    assert "mtbf" not in units[1]
    assert locate(units, (1, "cost"))[1:] == (3, "Price", "'lean'")
    assert told[-1].endswith("unused columns: Part no, Colour")


def test_a_log_is_relative_to_the_table_that_names_it(tmp_path):
    (unit,) = read_units(write(tmp_path, "u.csv", "name,failure log\nv1,v1.csv"), KEYS, [])
    assert unit["failure_log"] == str(tmp_path / "v1.csv")


def test_units_need_names(tmp_path):
    with pytest.raises(InputError, match="Did you mean 'name' for 'nme'"):
        read_units(write(tmp_path, "u.csv", "nme,mtbf\na,1"), KEYS, [])


@pytest.mark.parametrize(
    ("text", "rate"),
    [
        ("from,to,rate\n01,1.0,0.5", 0.5),
        ("01,1.0,0.5", 0.5),
        ("Rate (1/year);Target;Source\n0,5;1.0;01", "0.5 1/year"),
    ],
)
def test_states_are_text(tmp_path, text, rate):
    assert read_transitions(write(tmp_path, "t.csv", text)) == [["01", "1.0", rate]]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("from,to,rate\na,,1", "line 2, column to: the cell is empty"),
        ("from,to,rate\na,b,1\nb,a,", "line 3, column rate: the cell is empty"),
        ("from,to,rate\na,b,fast", "'fast' is not a number"),
        ("from,to\na,b", "'rate'"),
    ],
)
def test_faulty_transitions(tmp_path, text, said):
    with pytest.raises(InputError, match=said):
        read_transitions(write(tmp_path, "t.csv", text))


def test_states_may_be_named_like_units(tmp_path):
    text = "from,to,rate\nU,D,1/1000 h\nD,U,1/d"
    assert len(read_transitions(write(tmp_path, "t.csv", text))) == 2


def test_reading_stops_at_the_limit_on_states(tmp_path):
    text = "from,to,rate\n" + "".join(f"a{n},b{n},1\n" for n in range(26_000))
    with pytest.raises(InputError, match=r"line 25002: .* limit of 50,000 states"):
        read_transitions(write(tmp_path, "t.csv", text))
