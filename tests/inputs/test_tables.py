import pytest

from optarch.inputs.errors import InputError
from optarch.inputs.spreadsheets.headers import parse_header
from optarch.inputs.table_numbers import TableNumbers
from optarch.inputs.tables import read_table
from tests.inputs.files import notices, write

KNOWN = {"name", "time", "cost"}.__contains__


@pytest.fixture
def read(tmp_path):
    return lambda text: read_table(write(tmp_path, "t.csv", text), KNOWN)


def last_column(table):
    numbers = TableNumbers(table, table.columns[-1:], hints=table.columns[:-1])
    return [float(numbers.quantity(row, table.columns[-1])[0]) for row in table.rows]


@pytest.mark.parametrize(
    ("header", "name", "unit"),
    [
        ("MTBF (h)", "mtbf", "h"),
        ("MTTR Hr", "mttr", "Hr"),
        ("MTBF_hours", "mtbf", "hours"),
        ("MTBFHours", "mtbf", "Hours"),
        ("MTBF in years", "mtbf", "years"),
        ("MTBF, ч", "mtbf", "ч"),
        ("MTTR\n[min] *", "mttr", "min"),
        ("MTBF （h）", "mtbf", "h"),
        ("Failure Rate (FPMH)", "failure_rate", "FPMH"),
        ("failure_rate_per_year", "failure_rate", "per_year"),
        ("Failure rate (λ) [1/h]", "failure_rate", "1/h"),
        ("Reliability%", "reliability", "%"),
        ("Cost ($)", "cost", "$"),
        ("weight_kg", "weight", "kg"),
        ("Rack space", "rack_space", ""),
        ("Hours", "hours", ""),
    ],
)
def test_headers_split_into_name_and_unit(header, name, unit):
    assert parse_header(0, header)[2:4] == (name, unit)


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["12,000", "1,250.5"], [12_000, 1250.5]),
        (["12.000", "1.250,5"], [12_000, 1250.5]),
        (["1,250", "0,999"], [1.25, 0.999]),
        (["1,250", "1,250,000"], [1250, 1_250_000]),
        (["1,250", "1,250E-05"], [1.25, 1.25e-5]),
        (["99,999 %"], [99.999]),
        (["1\xa0250,5", "12\u202f000"], [1250.5, 12_000]),
        (["1'250.5", "2,50,000"], [1250.5, 250_000]),
        (["$1,250.50", "-$3", "US$ 4", "EUR 5", "6 руб.", "−.5"], [1250.5, -3, 4, 5, 6, -0.5]),
        (["１２．５"], [12.5]),
    ],
)
def test_one_clear_cell_settles_the_style(read, cells, expected):
    assert last_column(read("name;cost\n" + "\n".join(f"a;{c}" for c in cells))) == expected


def test_the_style_is_the_whole_files(read):
    assert last_column(read('name,time,cost\na,0.5,"12,000"')) == [12_000]
    assert last_column(read("name,cost\na,1.250")) == [1.25]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ('name,cost\na,3\nb,"1,250"', "line 3, column cost: '1,250' is ambiguous"),
        ("name;cost\na;1,250", "ambiguous"),
        ("name\tcost\na\t1.250", "ambiguous"),
        ("name;rev;cost\na;1.2;12.000", "ambiguous"),
        ("name;cost\na;1,5\nb;2.5", "line 3, .* another number style than '1,5' on line 2"),
        ("name;cost\na;1,2,3", "'1,2,3' is not a number"),
        ("name;cost\na;01.02.2024", "not a number"),
        ("name,cost\na,", "the cell is empty"),
        ("name,cost\na,1,250", "line 2: the row has 3 cells"),
        ("name,cost,notes\na,5,\nb,1,250,", "line 3: the row has 4 cells"),
        ('name,cost\n"a,1\nb,2\n', "line 2: a quote is not closed"),
        ('name,cost\n"a,1\n"b",2\n', "line 2: a quote is not closed"),
        ("name,cost\n" + "," * 20_000 + "1", "limit of 16,384 columns"),
        ("\n,,\n", "empty"),
    ],
    ids=lambda text: text[:40],
)
def test_what_could_be_misread_is_refused(read, text, said):
    with pytest.raises(InputError, match=said):
        last_column(read(text))


def test_titles_comments_and_gaps_keep_line_numbers(read):
    text = (
        "sep=;\nParts, by name\nName:;J. Doe\n\n;Name;;Time\n;;;[min]\n"
        '# checked\n;"two\nlines";;1\n;Name;;Time\n;#2;;2\n#;old;;3\n'
    )
    with notices() as told:
        table = read(text)
        assert [(row.number, row.cells[1]) for row in table.rows] == [(8, "two\nlines"), (11, "#2")]
    assert [(c.position, c.name, c.unit) for c in table.columns] == [
        (1, "name", ""),
        (3, "time", "min"),
    ]
    assert "comments, on lines 12" in told[0]


@pytest.mark.parametrize(
    ("text", "names", "expected"),
    [
        ("time\n1,5\n2,5", ["time"], [1.5, 2.5]),
        ("Time, min\n1\n2", ["time"], [1, 2]),
        ("1,5\n2\n3,25", [""], [1.5, 2, 3.25]),
        ("A long title\nTBF\n9\n12", ["tbf"], [9, 12]),
        ("# a log\n9\n12", [""], [9, 12]),
        ("1,5;2,5\n3,5;4,5", ["", ""], [2.5, 4.5]),
        ("up,down,0.5\ndown,up,2", ["", "", ""], [0.5, 2]),
    ],
)
def test_one_column_or_no_header(read, text, names, expected):
    table = read(text)
    assert [column.name for column in table.columns] == names
    assert last_column(table) == expected


def test_rows_are_read_only_as_far_as_asked(read):
    table = read("name,cost\n" + "a,1\n" * 500 + "b,1,2\n")
    assert next(table.scan()).number == 2
    with pytest.raises(InputError, match="line 502"):
        list(table.scan())
