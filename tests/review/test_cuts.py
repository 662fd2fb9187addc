import json

import pytest

import optarch
from optarch.cli.main import main


def units(**chances):
    return {name: {"failure_probability": chance} for name, chance in chances.items()}


def listed(found):
    return [(" ".join(cut.blocks), pytest.approx(cut.probability)) for cut in found.cuts]


def test_blocks_in_series_and_inside_networks_and_choices_are_all_events():
    site = {"kind": "network", "blocks": units(a=0.5, b=0.25, c=0), "works": "(a or b) and c"}
    options = {"plain": units(it=0.1)["it"], "site": site}
    blocks = {"link": {"kind": "choice", "options": options}, **units(disk=0.2)}
    document = {"blocks": blocks, "objectives": ["max availability"]}
    assert listed(optarch.cuts(document, {"link": "plain"})) == [("disk", 0.2), ("link", 0.1)]
    found = optarch.cuts(document, {"link": "site"})
    assert listed(found) == [("disk", 0.2), ("link.a link.b", 0.125), ("link.c", 0)]
    assert (found.count, found.by_size) == (3, {1: 2, 2: 1})
    assert found.importance["link.a"] == pytest.approx(0.25 * 0.8)


def test_a_block_that_is_not_bought_is_in_no_cut():
    blocks = units(a=0.1) | {"b": {"count": "0..1", "failure_probability": 0.2}}
    document = {"blocks": blocks, "works": "a or b", "objectives": ["max availability"]}
    assert listed(optarch.cuts(document, {"b": 0})) == [("a", 0.1)]
    assert listed(optarch.cuts(document)) == [("a b", 0.02)]
    assert optarch.cuts(document | {"works": "a and b"}, {"b": 0}).by_size == {0: 1}


def test_negated_events_are_dropped():
    document = {"blocks": units(a=0.1, b=0.2, c=0.3), "works": "(a or b) and (not a or c)"}
    found = optarch.cuts(document | {"objectives": ["max reliability"]})
    assert listed(found) == [("c", 0.3), ("a b", 0.02)]


def test_the_first_measure_ranks_them():
    blocks = {"often": {"mtbf": 100, "mttr": 0.01}, "long": {"mtbf": 1000, "mttr": 100}}
    for aims, first in (
        (["max reliability", "max availability"], "often"),
        (["min downtime", "max reliability"], "long"),
    ):
        found = optarch.cuts({"blocks": blocks, "mission_time": 10, "objectives": aims}, top=1)
        assert [cut.blocks for cut in found.cuts] == [(first,)]


def test_over_scenarios_the_mean_ranks_them():
    document = {
        "parameters": {"x": 0.01},
        "scenarios": {"one": {"share": 0.5, "x": 0.5}, "two": {"share": 0.5}},
        "blocks": units(a="= x", b="= 0.51 - x", c=0.3),
        "objectives": ["max availability"],
    }
    assert listed(optarch.cuts(document, top=1)) == [("c", 0.3)]


def test_the_command_takes_a_tree(tmp_path, capsys):
    (path := tmp_path / "t.dft").write_text(
        "toplevel T; T 2of3 c b a; a prob=.5; b prob=.5; c prob=.5;"
    )
    for flags in (["--json"], []):
        with pytest.raises(SystemExit, match="0"):
            main(["cuts", str(path), "--top", "2", *flags])
        printed = capsys.readouterr().out
        if flags:
            assert [cut["blocks"] for cut in json.loads(printed)["cuts"]] == [
                ["a", "b"],
                ["a", "c"],
            ]
            assert json.loads(printed)["by_size"] == {"2": 3}
    assert "3 minimal cuts: 3 of size 2." in printed
