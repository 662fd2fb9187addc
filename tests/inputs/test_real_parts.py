"""Part tables in the forms that data sheets and bills of materials give them."""

import logging
import math

import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont

import optarch
from optarch.inputs.decoding import decode
from optarch.inputs.errors import InputError
from optarch.inputs.parts.catalogues import read_problem_table, read_units
from optarch.inputs.quantities import parse_rate, parse_time
from optarch.inputs.spreadsheets.number_formats import shown_number
from tests.inputs.files import notices, write, write_workbook


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        path = write(tmp_path, "p.csv", content) if isinstance(content, str) else content
        with notices() as told:
            problem = read_problem_table(path, (), **options)
        read.told, read.resources = "\n".join(told), problem["resources"]
        return problem["blocks"]

    return read


def up(text):
    return TextBlock(InlineFont(vertAlign="superscript"), text)


@pytest.mark.parametrize(
    ("header", "cell", "rate"),
    [
        ("Failure rate (per 10⁶ h)", "2", 2e-6),
        ("Failures/10⁹ hours¹", "2", 2e-9),
        ("λ (10⁻⁶ h⁻¹)", "2²", 2e-6),
        ("λ, ×10⁻⁶/h", "2", 2e-6),
        ("Интенсивность отказов, 10⁻⁶ 1/ч", "2", 2e-6),
        ("Failure rate per 1,000,000 hours", "2", 2e-6),
        ("Failure rate¹ (FIT)", "210³", 210e-9),
        ("Failure rate", "2,5×10⁻⁶", 2.5e-6),
        ("Failure rate", "10⁻⁶", 1e-6),
        ("Failure rate (f/106 h)", "2", 2e-6),
        *[(name, "0.876%", 1e-6) for name in ("AFR", "Annualized Failure Rate (AFR)", "λ (1/yr)")],
        *[(name, "0.876", 1e-6) for name in ("AFR (%)", "AFR %", "Failure rate, % p.a.")],
        ("Failure rate (% per year)", "0.876 %", 1e-6),
        ("Annual failure rate [%]", "0.876", 1e-6),
        ("Failure rate", "0.876% per annum", 1e-6),
        ("Failure rate (%/1000 h)", "0.1%", 1e-6),
        ("AFR", "0.00876", 1e-6),
    ],
)
def test_rates(read, header, cell, rate):
    (part,) = read(f"block;{header}\na;{cell}")["a"]["parts"]
    assert parse_rate(part["failure_rate"]) == pytest.approx(rate, rel=1e-12)
    assert ("a million" in read.told) == ("106" in header)


def test_an_afr_beside_the_mtbf_is_not_the_failure_data(read):
    assert "failure_rate" not in read("block,mtbf,AFR\na,2e6,0.44%")["a"]["parts"][0]
    assert read("block,name,mtbf,AFR\na,x,2e6,\nb,y,,1%")["b"]["parts"][0]["failure_rate"]


def test_raised_text_in_a_workbook(read, tmp_path):
    rows = [
        ["Block", CellRichText("Failure rate_x000D_\n(per 10", up("9"), " h)", up("a)")), "Area"],
        [CellRichText("Pump", up("1")), CellRichText("50", up("2")), CellRichText("3 m", up("2"))],
        ["Pump", CellRichText("2×10", up("−1")), 4],
    ]
    parts = read(write_workbook(tmp_path, {"S": rows}))["Pump"]["parts"]
    assert [parse_rate(part["failure_rate"]) for part in parts] == pytest.approx([5e-8, 2e-10])
    assert [part["area"] for part in parts] == [3, 4]


@pytest.mark.parametrize(
    ("number_format", "value", "shown"),
    [
        ('0.0"%"', 0.5, "0.5 %"),
        (r"0.0\ \%", 0.5, "0.5 %"),
        ("0.0_%", 0.5, "0.5"),
        ("0.0%_);[Red](0.0%)", 0.5, "50 %"),
        ('0.00%"/yr"', 0.005, "0.5 %/yr"),
        ('[<1]0.0" min";0" h"', 0.5, "0.5 min"),
        ('[<1]0.0" min";0" h"', 4, "4 h"),
        ('[>=100]0" h";[>=10]0" d";0" year"', 2, "2 year"),
        ('[>=100]0" h";[>=10]0" d";0" year"', 20, "20 d"),
        ('0" h; or so"', 4, "4"),
        ("#,##0.00 [$€-407]", 4, "4"),
        ("@", 4, "4"),
    ],
)
def test_a_cell_means_what_its_format_shows(number_format, value, shown):
    assert shown_number(value, number_format) == shown


def test_accents_alone_are_not_cyrillic():
    with notices():
        assert decode("ÖÄ 12".encode("cp1252"), "f") == "ÖÄ 12"


@pytest.mark.parametrize("cell", ["1", "a long heading"])
def test_a_row_that_is_too_wide_is_refused_for_that(read, cell):
    with pytest.raises(InputError, match=r"line 1: .* limit of 16,384 columns"):
        read("block,mtbf," + ",".join([cell] * 17_000) + "\na,1")


@pytest.mark.parametrize(
    "footer",
    [
        *("beta =,,0.10", "Mission time:,,8760", "TOTAL,2,120", "Total failure rate,,8.3"),
        *("System MTBF (h),,120", "Subtotal Power,1,300", "Итого по системе,2,120"),
        *("beta,,0.1", "System,,120", ",2,500"),
        *("Average,1,250", ",,\nDerating,,0.8", ",,\n,2,120", "Total,2,120\nbeta =,,0.1"),
    ],
)
def test_totals_and_footers_are_skipped(read, footer):
    blocks = read(f"Subsystem,Qty,MTBF (h)\nRadio,1,200\nPower,1,300\n{footer}")
    assert list(blocks) == ["Radio", "Power"]
    assert "skipped as totals or remarks" in read.told


@pytest.mark.parametrize(
    "name", ["Total station", "Rate gyro", "Sum amplifier", "System board", "Time", "Beta unit"]
)
def test_parts_with_such_words_stay(read, name):
    assert name in read(f"Subsystem,Qty,MTBF (h)\nRadio,1,200\nPower,1,300\n,,\n{name},1,50")


def test_the_heading_of_a_block_is_no_footer(read):
    blocks = read("block,name,mtbf,need\nFans,a,1,\n,b,2,\n\nPumps:,,,2\n,c,3,")
    assert (list(blocks), blocks["Pumps:"]["need"]) == (["Fans", "Pumps:"], 2)


def test_a_bill_of_materials(read):
    text = "Component,Type,Quantity,FIT,need\nR,film,120,3,\nU,LDO,1,40,\nfan,x,3,9,Majority"
    assert "need" not in read(text)["R"]
    assert all(words in read.told for words in ("qty", "'Quantity'", "'R' (120).", "--need all"))
    blocks = read(text, need="all")
    assert [pool["need"] for pool in blocks.values()] == ["all", "all", "majority"]
    assert (blocks["R"]["count"], "--need" in read.told) == (120, False)
    with pytest.raises(InputError, match="'most' is no --need"):
        read(text, need="most")


def test_a_free_part_with_a_free_count_is_told_of(read):
    read("block,availability,cost,count\nregion,0.99,0,\nzone,0.9,0,1\nhost,0.9,5,")
    assert "as many as it may: 'region'. " in read.told


def test_an_error_names_the_part(read):
    with pytest.raises(InputError, match=r"line 2, column mtbf: .*\(part 'Cast'\)"):
        read("block,name,mtbf\nPump,Cast,soon")


@pytest.mark.parametrize("cell", ["[1, 3, 5]", "1, 3, 5", "1,3,5", "1|3|5", "1, 3 or 5"])
def test_a_count_may_be_a_list(read, cell):
    (part,) = read(f"block;count;mtbf\na;{cell};2.5")["a"]["parts"]
    assert (part["count"], part["mtbf"]) == ([1, 3, 5], 2.5)


def test_formulas_pass_through_in_columns_that_are_used(read, tmp_path):
    text = "block,mtbf (year),mttr,cost,weight\n=a,=2*3,= fix,= 9 if count < 4 else 8,=B2*2"
    (part,) = read(text)["=a"]["parts"]
    assert part["mtbf"] == "= (2*3) * 8760.0"
    assert (part["mttr"], part["cost"]) == ("= fix", "= 9 if count < 4 else 8")
    assert "unused columns: weight" in read.told
    read("block,mtbf (year)\na,= life")
    assert "unit does not apply to a formula" in read.told
    book = write_workbook(tmp_path, {"S": [["block", "mtbf"], ["a", "= life / 2"]]})
    assert read(book)["a"]["parts"][0]["mtbf"] == "= life / 2"


def test_a_later_key_needs_its_mark(read):
    pool = read("block,mtbf,age,coverage,owned\na,9,3,0.9,yes")["a"]
    assert (read.resources, "coverage" in pool) == (["age", "coverage"], False)
    assert "'age' is a resource. To have it read as the key age, head it 'key:age'" in read.told
    assert "'owned' is unused" in read.told
    pool = read("block,mtbf,key:age (year),key:coverage (%),key:owned\na,9,3,90,2")["a"]
    assert (read.resources, pool["coverage"], pool["parts"][0]["owned"]) == ([], "90 %", 2)
    assert parse_time(pool["parts"][0]["age"]) == 3 * 8760


def test_a_catalogue_of_lifetimes(tmp_path):
    keys = ["name", "mtbf", "weibull", "age", "program"]
    text = "name,Weibull shape,Weibull scale (d),age,program\nfan,2,90,5,x"
    with notices():
        (fan,) = read_units(write(tmp_path, "p.csv", text), keys, [])
        assert fan == {"name": "fan", "weibull": {"shape": 2, "scale": "90 d"}, "age": 5}
        (fan,) = read_units(write(tmp_path, "p.csv", "name,mtbf,age\nfan,2,5"), keys, [])
        assert fan == {"name": "fan", "mtbf": 2}


def test_a_bare_afr_that_may_be_in_per_cent_is_refused(read):
    with pytest.raises(InputError, match=r"AFR of 1.4 .* AFR \(%\)"):
        read("block,AFR\na,1.4")


def test_the_note_says_how_the_table_was_read(read, caplog):
    with caplog.at_level(logging.INFO, "optarch.tables"):
        read("Subsystem,MTTF (1000 h),MTTR,Price\nPump,12,8,5\n# old,1,1,1\nTotal,,,5")
    assert caplog.messages[0].endswith(
        "p.csv (1 row used, 2 skipped): 'Subsystem' as block; 'MTTF (1000 h)' as mtbf in 1e3 h; "
        "'MTTR' as mttr in h; 'Price' as the resource cost."
    )


def test_a_bill_of_materials_that_needs_all_is_a_series(tmp_path):
    path = write(tmp_path, "bom.csv", "Component,Type,Qty,FIT\nR,film,120,3\nU,LDO,1,40")
    with notices() as told:
        result = optarch.solve(optarch.load(path, mission_time=1e5, need="all"))
    assert not told
    assert result.to_frame().unreliability[0] == pytest.approx(-math.expm1(-400e-9 * 1e5))


def test_the_loader_works_out_a_catalogue_s_formulas(tmp_path):
    text = "name,mtbf (year),mttr,cost,count,age\nfan,=1+1,= fix,= 9 if count < 3 else 8,1|3,7"
    blocks = {"air": {"parts": str(write(tmp_path, "fans.csv", text))}}
    document = {"parameters": {"fix": "1 d"}, "blocks": blocks, "objectives": ["max availability"]}
    with notices():
        (best,) = optarch.solve(optarch.load(document)).to_dict()["designs"]
    assert best["metrics"]["cost"] == 24
    assert best["metrics"]["unavailability"] == pytest.approx((1 / 731) ** 3)


@pytest.mark.parametrize("name", ["age", "owned", "coverage", "switch", "gamma", "downtime"])
def test_a_resource_with_the_name_of_a_later_key_still_adds_up(tmp_path, name):
    path = write(tmp_path, "p.csv", f"block,name,reliability,count,{name}\na,x,0.9,2,0.25")
    with notices():
        (best,) = optarch.solve(optarch.load(path)).to_dict()["designs"]
    assert (best["metrics"][name], best["metrics"]["reliability"]) == pytest.approx((0.5, 0.99))
