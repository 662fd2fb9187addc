"""`evaluate --states` and `--check`."""

import math
from pathlib import Path

import pytest

import optarch
from tests.kinds.single import near

CHAIN = {"kind": "markov", "down": "off", "transitions": [["on", "off", 0.01], ["off", "on", 0.09]]}


def states(blocks, objective="max availability", design=None, **keys):
    problem = {"blocks": blocks, "objectives": objective, **keys}
    return optarch.evaluate(problem, design, states=True).designs[0].states


def test_a_chain_in_the_long_run_and_at_a_missions_end():
    assert states({"link": CHAIN}) == {"link": {"states": near({"on": 0.9, "off": 0.1})}}
    ended = states({"link": CHAIN}, "max reliability", mission_time=50)["link"]["states"]
    assert ended == near({"on": math.exp(-0.5), "off": -math.expm1(-0.5)})


def test_blocks_inside_others_are_named_by_their_path():
    site = {"kind": "network", "blocks": {"a": CHAIN, "b": CHAIN}, "paths": [["a"], ["b"]]}
    assert list(states({"site": site})) == ["site.a", "site.b"]


def test_a_duplex_has_twenty_states_that_give_its_availability(command):
    flags = "--objective", "max availability", "--constraint", "reliability >= 0", "--states"
    (design,) = command("evaluate", "problems/duplex-computer.yaml", *flags, "--json").json[
        "designs"
    ]
    found = design["states"]["pair"]
    assert (len(found["states"]), sum(found["states"].values())) == (20, near(1))
    assert found["modes"]["down"] == near(design["metrics"]["unavailability"])
    printed = command("evaluate", "problems/duplex-computer.yaml", "--states").out
    assert "all up" in printed
    assert "best split 0.8" in printed


def test_it_says_when_no_block_has_states(command):
    Path("fan.yaml").write_text("blocks: {fan: {availability: 0.9}}\nobjectives: max availability")
    assert "No block here has states" in command("evaluate", "fan.yaml", "--states").out


@pytest.mark.parametrize(("limit", "status"), [(0.8, 0), (0.95, 1)])
def test_check_fails_just_on_an_infeasible_design(command, limit, status):
    Path("fan.yaml").write_text("blocks: {fan: {availability: 0.9}}\nobjectives: max availability")
    arguments = "evaluate", "fan.yaml", "--constraint", f"availability >= {limit}"
    assert command(*arguments).status == 0
    assert command(*arguments, "--check").status == status
