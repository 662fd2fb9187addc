import pytest

from optarch.inputs.errors import InputError
from optarch.inputs.located import locate
from optarch.inputs.parts.catalogues import read_problem_table
from optarch.inputs.quantities import parse_number, parse_probability, parse_rate, parse_time
from tests.inputs.files import notices, write

PARSERS = {
    "mtbf": parse_time,
    "mttr": parse_time,
    "failure_rate": parse_rate,
    "reliability": lambda value: parse_probability(value).up,
    "cost": parse_number,
}


@pytest.fixture
def read(tmp_path):
    def read(text, named=()):
        with notices() as read.told:
            return read_problem_table(write(tmp_path, "p.csv", text), named)

    return read


def figures(problem):
    return [
        (block, *(PARSERS.get(key, str)(value) for key, value in part.items()))
        for block, pool in problem["blocks"].items()
        for part in pool["parts"]
    ]


@pytest.mark.parametrize(
    "text",
    [
        "block,name,mtbf,mttr,cost\nPump,a,12000,8,1250.5\nPump,b,250000,0.5,3100",
        'Rev. C\n\nSubsystem,Part,MTTF_hours,MTTR (min),Price\nPump,a,"12,000",480,"$1,250.5"\n'
        ',b,"250,000",30,"$3,100"\nTotal,,,,"$4,350.5"\n\nSource: data sheets, mostly, new',
        "Block;Name;MTBF (1000 h);Repair time;Cost, €\nPump;;;;\n"
        ";a;12;8 h;1.250,5\n;b;250;30 min;3.100",
        "Component\tModel\tMTBF\tMTTR\tCost\n\t\th\tmin\tUSD\nPump\ta\t12 000\t480\t1250,5\n"
        "spares follow\nPump\tb\t250 000\t0,5 h\t3100",
        "Блок;Наименование;Наработка на отказ, ч;Время восстановления, ч;Цена, руб.\n"
        "Pump;a;12000;8;1250,5\nPump;b;250000;0,5;3100",
    ],
)
def test_each_form_gives_the_same_problem(read, text):
    problem = read(text)
    assert problem["resources"] == ["cost"]
    assert figures(problem) == [("Pump", "a", 12_000, 8, 1250.5), ("Pump", "b", 250_000, 0.5, 3100)]


@pytest.mark.parametrize(
    ("header", "cell", "expected"),
    [
        ("Failure Rate (FPMH)", "20", 2e-5),
        ("FIT", "500", 5e-7),
        ("λ (x10^-6 /h)", "20", 2e-5),
        ("FailureRate", "3 /d", 0.125),
        ("Failures per year", "876", 0.1),
        ("MTBF (h) (x1000)", "12", 12_000),
        ("MTBF/year", "2", 17_520),
        ("Reliability (%)", "99,999", 0.99999),
    ],
)
def test_units_of_the_header_reach_the_cells(read, header, cell, expected):
    assert figures(read(f"block;{header}\na;{cell}"))[0][1] == pytest.approx(expected, rel=1e-15)


def test_columns_are_keys_resources_or_unused(read):
    problem = read(
        "No,block,name,mtbf,Weight (kg),Rack units,Cost ($),Part no,Vendor,Power,Spare\n"
        "1,a,x,10,2 kg,1,5,1001,Acme,3,\n2,a,y,10,3,2,,1002,Acme,n/a,"
    )
    assert problem["resources"] == ["weight", "rack_units", "cost"]
    told = "\n".join(read.told)
    assert "unused columns: No, Part no, Vendor, Power" in told
    assert "line 3, column Power: 'n/a' is not a number, so the column is not a resource" in told
    assert "an empty cost counts as 0, on line 3" in told


def test_a_named_metric_keeps_its_spelling(read):
    text = "block,mtbf,price,weight_kg\na,10,1,2"
    assert read(text)["resources"] == ["cost", "weight"]
    assert read(text, ["price", "weight_kg", "reliability"])["resources"] == ["price", "weight_kg"]


def test_pool_keys_and_counts(read):
    problem = read(
        "block,mtbf,min,max,capacity,need,mix,total count\n"
        "a,10,1,4,50%,2,no,2-6\nb,10,,,,,,\na,20,,3,1,2,,"
    )
    assert problem["blocks"]["a"] == {
        "parts": [
            {"mtbf": 10, "capacity": 0.5, "count": "1..4", "name": "a 1"},
            {"mtbf": 20, "capacity": 1, "count": "0..3", "name": "a 2"},
        ],
        "need": 2,
        "mix": False,
        "count": "2-6",
    }
    assert locate(problem, ("blocks", "a", "parts", 1, "mtbf"))[1:3] == (4, "mtbf")
    assert locate(problem, ("blocks", "a", "count"))[1:3] == (2, "total count")


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("block,mtbf,capacty\na,1,2", "'capacty' is a resource. Did you mean 'capacity'"),
        ("block,mtbf\na,1\nblock,mtbf,cost\nb,1,2", "above the header are skipped, on lines 2"),
        ("block,mtbf\nPump,1\nPUMP,2", "line 3: 'Pump' and 'PUMP' are two blocks"),
        ("block,mtbf,cost\na,1,2\nValve,,", "skipped as totals or remarks: line 3 ('Valve')"),
    ],
)
def test_doubts_are_told(read, text, said):
    read(text)
    assert said in "\n".join(read.told)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("block,mtbf,cost\na,1,on request", "line 2, column cost: 'on request' is not a number"),
        ("block,mtbf,weight\na,1,heavy", "column weight: 'heavy'"),
        ("block,mtbf,cost\na,1,2\n\nb,TBD,TBD", "(?s)line 4, column mtbf.*line 4, column cost"),
        ("block,mtbf,cost\na,1,5k", "'5k' is not a number"),
        ("block,mtbf,cost\na,1,$5\nb,1,€5", "line 3, column cost: the unit is '€' here"),
        ("block,mtbf,weight (kg)\na,1,300 g", "the unit is 'g' here, but 'kg'"),
        ("block,mtbf,MTBF unit\na,1,h\nb,1,days", "line 3, .* 'days' stands in a column"),
        ("block,MTBF (cycles)\na,1", "'cycles' is no unit of time"),
        ("block,failure rate (h)\na,1", "'h' is no unit of rate"),
        ("block,failures\na,1", "no unit of rate"),
        ("block,reliability (ppm)\na,1", "'ppm' is no unit of a probability"),
        ("block,MTBF,MTTF\na,1,2", "'MTBF' and 'MTTF' both give mtbf"),
        ("block,mtbf,cost,cost\na,1,2,3", "both give cost"),
        ("block,relability\na,0.9", "Did you mean 'reliability' for 'relability'"),
        ("name,mtbf\na,1", "no column gives the block"),
        ("block,name,mtbf\n,x,1", "line 2, column block: the row has no block"),
        ("block,mtbf,need\na,1,2\na,1,3", "line 3, column need: need is 3 here, but 2 on line 2"),
        ("block,mtbf,min\na,1,2", "no most beside it"),
        ("block,mtbf\n", "no rows"),
    ],
)
def test_refusals_name_row_and_column(read, text, said):
    with pytest.raises(InputError, match=said):
        read(text, ["weight"])


def test_reading_stops_at_the_limit_on_blocks(read):
    text = "block,mtbf\n" + "".join(f"b{n},1\n" for n in range(10_000))
    assert len(read(text)["blocks"]) == 10_000
    with pytest.raises(InputError, match=r"line 10002: .* limit of 10,000 blocks"):
        read(text + 'one more,1\n"never read\n\n')
