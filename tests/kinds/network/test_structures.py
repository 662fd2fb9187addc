"""`works`, `links` and `tree`, in a network and at the top of a problem."""

import itertools
import math
import pickle
import random
import subprocess
import sys

import pytest

import optarch
from optarch.testing import check_blocks
from tests.kinds.network.samples import sample
from tests.kinds.samples import load_quietly

UNIT = {"mtbf": 1000, "mttr": 10, "cost": 1}
TREE = "toplevel T; T and a rest; rest or b c; a prob=0.1; b lambda=0.01; c prob=0.3;"


def problem(names, objectives=("max availability",), **keys):
    return {"blocks": dict.fromkeys(names, UNIT), "objectives": list(objectives), **keys}


def metrics(document, design=None):
    return optarch.evaluate(document, design).designs[0].metrics


def test_the_four_forms_agree(tmp_path):
    tree = (
        "toplevel T; T or w x y z; w and a c; x and b d; y and a e d; z and c e b; a; b; c; d; e;"
    )
    (tmp_path / "bridge.dft").write_text(tree)
    forms = [
        {"paths": [list(path) for path in ("ab", "cd", "aed", "ceb")]},
        {"works": "b and l or d and r", "gates": {"l": "a or c and e", "r": "= c or a and e"}},
        {
            "links": ["in -> a -> j -> b -> out", "in->c->k->d->out", "j -- `e` -- k"],
            "junctions": ["j", "k"],
        },
        {"tree": str(tmp_path / "bridge.dft")},
    ]
    p, aims = 100 / 101, ["max availability", "max mtbf", "max faults_tolerated"]
    up = 2 * p**2 + 2 * p**3 - 5 * p**4 + 2 * p**5
    slope = 4 * p + 6 * p**2 - 20 * p**3 + 10 * p**4
    for form in forms:
        top = problem("abcde", aims, **form)
        inner = {"kind": "network", "blocks": top["blocks"], **form}
        for found in (metrics(top), metrics({"blocks": {"it": inner}, "objectives": aims})):
            assert found["availability"] == pytest.approx(up, rel=1e-14)
            assert found["mtbf"] == pytest.approx(up / (slope * p / 1000), rel=1e-10)
            assert (found["cost"], found["faults_tolerated"]) == (5, 1)


def test_the_failure_rate_is_the_flow_from_up_to_down():
    rng = random.Random(1)
    units = {n: {"mtbf": 10 ** rng.uniform(2, 8), "mttr": rng.uniform(1, 9)} for n in "abcd"}
    works = "a and (b or c) or atleast(2, b, c, d)"

    def is_up(s):
        return (s["a"] and (s["b"] or s["c"])) or s["b"] + s["c"] + s["d"] >= 2

    flow = up = 0
    for bits in itertools.product([0, 1], repeat=4):
        if is_up(state := dict(zip(units, bits, strict=True))):
            weight = math.prod(units[n]["mtbf" if on else "mttr"] for n, on in state.items())
            up += weight
            flow += sum(weight / units[n]["mtbf"] for n in units if not is_up(state | {n: 0}))
    found = metrics({"blocks": units, "works": works, "objectives": ["min failure_rate"]})
    assert found["failure_rate"] == pytest.approx(flow / up, rel=1e-10, abs=0)


def test_a_design_and_its_figures_go_by_the_names_of_the_blocks():
    blocks = {"a": UNIT | {"count": "0..2"}, "b": UNIT | {"count": "0..1", "need": 0}}
    document = {
        "blocks": blocks,
        "works": "a and b",
        "objectives": ["max availability", "min cost"],
    }
    best = optarch.solve(document | {"constraints": ["a.count <= 1"]}).designs[0]
    assert (best.design, list(best.blocks)) == ({"a": 1, "b": 0}, ["a", "b"])
    assert metrics(document, {"a": 0, "b": 1})["availability"] == 0


def test_decisions_and_scenarios_reach_the_blocks_of_a_structure():
    blocks = {name: {"availability": "= 1 - q / k", "cost": "= k"} for name in "ab"}
    scenarios = {"bad": {"share": 0.25, "q": 0.4}, "good": {"share": 0.75}}
    document = {"parameters": {"q": 0.2}, "decide": {"k": [1, 2, 4]}, "scenarios": scenarios}
    document |= {"blocks": blocks, "works": "a or b", "objectives": ["max availability"]}
    best = optarch.solve(document | {"constraints": ["cost <= 5"]}).designs[0]
    assert best.design["k"] == 2
    assert best.metrics["unavailability"] == pytest.approx(0.25 * 0.2**2 + 0.75 * 0.1**2)


def test_a_block_takes_the_place_of_a_basic_event(tmp_path):
    (path := tmp_path / "tree.dft").write_text(TREE)
    alone = optarch.load(path, mission_time=10)
    rest = 1 - math.exp(-0.1) * 0.7
    assert metrics(pickle.loads(pickle.dumps(alone)))["unreliability"] == pytest.approx(0.1 * rest)
    assert metrics(optarch.load(path, mission_time=10, top_gate="rest"))[
        "unreliability"
    ] == pytest.approx(rest)
    blocks = {"a": {"count": "1..2", "failure_probability": 0.5}}
    document = {
        "tree": str(path),
        "blocks": blocks,
        "mission_time": 10,
        "objectives": "max reliability",
    }
    assert metrics(document, {"a": 2})["unreliability"] == pytest.approx(0.25 * rest)
    assert (
        optarch.load(document).fingerprint
        != optarch.load(document | {"top": "T"}, mission_time=9).fingerprint
    )
    assert optarch.simulate(document, {"a": 2}, runs=20_000).estimates["reliability"].agrees


def test_under_not_the_result_says_what_reliability_means():
    result = optarch.evaluate(
        problem("ab", ["max reliability"], works="a and not b", mission_time=9)
    )
    assert "at the mission's end" in str(result.to_dict())


@pytest.mark.parametrize("seed", range(6))
def test_random_structures_keep_the_contract_and_match_their_simulation(seed):
    document = {"resources": ["cost", "load"], "mission_time": 100}
    document |= {"blocks": {"it": sample(random.Random(seed))}}
    check_blocks(load_quietly(document | {"objectives": ["max reliability", "max availability"]}))


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"works": "a"}, "blocks.b: works never names the block 'b'"),
        ({"works": "a", "gates": {"g": "b"}}, "never names the block 'b'"),
        ({"works": "a and bb"}, "unknown name 'bb'"),
        ({"works": "a + b"}, "only names, and, or, not and atleast"),
        ({"works": "atleast(3, a, b)"}, "3 of only 2"),
        ({"works": "g", "gates": {"g": "a and h", "h": "b or g"}}, "circle: g -> h -> g"),
        ({"works": "a or b", "gates": {"a": "b"}}, "both a gate and a block"),
        ({"works": "a or b", "paths": [["a"]]}, "paths and works are both given"),
        ({"gates": {"g": "a or b"}}, "gates needs `works`"),
        ({"works": "a or b", "top": "g"}, "top needs `tree`"),
        ({"links": ["in -> a -> out"]}, "links never names the block 'b'"),
        ({"links": ["in -> a -> j -> b -> out"]}, "links[0]: 'j' is neither"),
        ({"links": ["in -> a <- b -> out"]}, "is no link"),
        ({"links": ["in -> a", "b -> out"]}, "no way leads"),
        ({"links": ["in -> a -> b -> out"], "junctions": ["a"]}, "'a' is taken"),
        ({"works": "a and not b", "constraints": ["mtbf >= 1 h"]}, "a repair can cause an outage"),
        ({"works": "a and not b", "objectives": ["max mttf"]}, "has no mttf"),
        ({"works": "a or b", "mission_repair": True}, "no model for mission_repair"),
        ({"tree": "missing.xml"}, "no such file"),
        ({"tree": "notes.txt"}, "is no fault tree"),
    ],
)
def test_what_cannot_be_meant_is_refused(keys, message):
    with pytest.raises(optarch.InputError) as raised:
        optarch.load(problem("ab") | keys)
    assert message in str(raised.value)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"links": ["in -> a -> out", "a -> b"]}, "'b' is on no path"),
        ({"works": "a or b", "gates": {"g": "a"}}, "nothing uses the gate 'g'"),
    ],
)
def test_what_adds_nothing_is_pointed_out(keys, message):
    with pytest.warns(optarch.InputWarning, match=message):
        optarch.load(problem("ab", **keys))


def test_a_small_solve_does_not_load_numba():
    blocks = {name: UNIT | {"count": "0..7"} for name in "abcde"}
    document = problem("", works="a and b or c and d or a and e and d") | {"blocks": blocks}
    code = f"import sys, optarch; optarch.solve({document}); sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
