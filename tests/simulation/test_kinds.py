"""Simulation agrees with the formulas, for every kind and for systems that mix them."""

import ast
import random
from pathlib import Path
from statistics import fmean

import numpy as np
import pytest
from scipy.stats import binomtest

import optarch
from optarch import simulation
from optarch.kinds.registry import block_class
from optarch.simulation.counting import count_failures
from tests.differential import problems
from tests.kinds.samples import Sampler, load_quietly, problem_of

# The other kinds' simulators are tested beside them.
KINDS = [kind for kind in problems.KINDS if hasattr(Sampler, kind)]

LEAVES = ("pool", "standby", "multiprocessor", "software", "duplex", "markov", "maintained")
EVERY_MEASURE = ("reliability", "availability", "efficiency")
PART = {"name": "a", "mtbf": 60, "mttr": 15}


def assert_agrees(problem, design=None, runs=10_000, seed=0):
    """Hundreds of estimates are checked, so each must pass a wider test than its 99% interval."""
    found = optarch.simulate(problem, design, runs=runs, seed=seed)
    measures = [found.estimates[measure.name] for measure in problem.system.site.measures]
    for each in measures:
        assert each.runs == runs
        assert binomtest(each.runs - each.failures, each.runs, each.formula).pvalue > 1e-4, each
    return measures


def assert_counted(block, runs=40_000, design=None, **keys):
    measures = assert_agrees(load_quietly(problem_of(block, **keys)), design, runs)
    assert all(100 < each.failures < runs - 100 for each in measures)


@pytest.mark.parametrize("kind", KINDS)
def test_random_blocks_of_every_kind(kind):
    counted = 0
    for seed in range(24 if kind in ("pool", "multiprocessor", "software") else 6):
        sampler = Sampler(seed, (0.1, 1.2), extremes=seed % 4 == 3)
        keys = {"measures": EVERY_MEASURE} if kind == "duplex" else {}
        keys |= {"measures": ["reliability"]} if kind == "layered" else {}
        keys |= {"mission_repair": seed % 2 == 1} if kind == "duplex" else {}
        problem = load_quietly(problem_of(getattr(sampler, kind)(), **keys))
        measures = assert_agrees(problem, problem.decode(problem.sample(1, seed)[0]), seed=seed)
        counted += all(30 < each.failures < each.runs - 30 for each in measures)
    assert counted >= 3


@pytest.mark.parametrize("seed", range(4))
def test_systems_that_nest_the_kinds(seed):
    sampler = Sampler(seed, (0.8, 2))
    inner = {"kind": "choice", "options": {"net": sampler.network((*LEAVES, "program"), 5)}}
    carrier = {"parts": [PART | {"capacity": 4}], "count": 8, "need": ["load", 3]}
    blocks = inner, sampler.choice(["duplex"]), carrier, sampler.software(), sampler.program()
    problem = load_quietly(problem_of(*blocks, measures=["availability", "efficiency"]))
    measures = assert_agrees(problem, problem.decode(problem.sample(1)[0]))
    assert all(100 < each.failures < each.runs for each in measures)


@pytest.mark.parametrize("slow", [{"mtbf": 200, "mttr": 60}, {"reliability": 0.7}])
def test_a_common_cause_comes_from_the_best_type_for_each_measure(slow):
    block = {
        "parts": [PART | {"count": 2, "mttr": 5}, slow | {"name": "b", "count": 1}],
        "count": 3,
    }
    assert_counted(block | {"common_cause": 0.4})


@pytest.mark.parametrize("mission_repair", [False, True])
@pytest.mark.parametrize("keys", [{}, {"crews": 1}, {"dormancy": 0}, {"crews": 2, "dormancy": 0.3}])
def test_standby_pools(keys, mission_repair):
    block = {"parts": [PART | {"load": 0.4}], "count": 4, "need": "load"} | keys
    assert_counted(block, runs=30_000, mission_repair=mission_repair)


def test_a_unit_that_is_nearly_always_down():
    block = {"parts": [{"name": "a", "mtbf": 1e-9, "mttr": 5}], "count": 1}
    problem = load_quietly(problem_of(block, measures=["availability"]))
    assert_agrees(problem, runs=1_000_000)


def computer(*processors, demand):
    buses = PART | {"name": "bus", "count": 3, "mtbf": 300}
    return {"kind": "multiprocessor", "buses": buses, "processors": processors, "demand": demand}


def test_420_processors_contend_for_their_buses():
    kind = {"count": 210, "mtbf": 20_000, "mttr": 100, "bus_share": 0.004}
    processors = kind | {"name": "fast", "speed": 2}, kind | {"name": "lean", "speed": 1}
    assert_counted(computer(*processors, demand=622), runs=10_000)


def test_a_processor_whose_failure_helps():
    fast = PART | {"name": "fast", "count": 2, "speed": 100, "bus_share": 0.3, "mtbf": 500}
    hog = PART | {"name": "hog", "count": 3, "speed": 1, "bus_share": 0.9}
    assert_counted(computer(fast, hog, demand=185))


def duplex(memory, **keys):
    offers = {"processors": [PART], "memories": [{"name": "m"} | memory]}
    switches = [PART | {"slowdown": 1.6, "mtbf": 400}]
    load = {"request_rate": 0.5, "service_time": 1}
    return {"kind": "duplex", "switches": switches} | offers | load | keys


@pytest.mark.parametrize("keys", [{}, {"split": 0.05}, {"request_rate": 1.2}])
def test_a_duplex_serves_more_slowly_with_a_memory_down(keys):
    block = duplex({"availability": 0.6}, processors=[{"name": "p", "availability": 0.7}], **keys)
    assert_counted(block, measures=["efficiency"])


@pytest.mark.parametrize("memory", [{"mtbf": 30, "mttr": 15}, {"mtbf": 200, "mttr": 10}])
def test_a_duplexs_repairer_first_makes_a_half_whole(memory):
    switch, processor = {"name": "none", "availability": 0}, PART | {"mtbf": 15}
    block = duplex(memory, switches=[switch], processors=[processor])
    assert_counted(block, runs=20_000, measures=["availability"])


def chain(down, *transitions, **keys):
    return {"kind": "markov", "transitions": transitions, "down": down} | keys


@pytest.mark.parametrize(
    "block",
    [
        chain("c", ["a", "b", 1], ["b", "a", 1], ["b", "c", 0.002], ["c", "a", 0.05]),
        chain([6, 7], *([n, (n + 1) % 8, 1] for n in range(8))),
        chain("b", ["x", "x", 1], ["a", "b", 1], ["b", "b", 9], ["b", "a", 3], start="b"),
    ],
    ids=["a slow state behind fast ones", "nearly periodic", "starts down"],
)
def test_chains_reach_their_long_run(block):
    assert_counted(block, runs=10_000, measures=["availability"])


def test_rare_failures_are_counted_in_a_stiff_chain():
    moves = ["up", "hot", 1e-7], ["hot", "up", 3600], ["hot", "off", 36], ["off", "up", 0.1]
    assert_counted(chain("off", *moves), runs=3 * 10**10)


def program(speed, exposure, **keys):
    modules = {
        "poll": {"size": 999, "run_length": 100, "next": {"poll": 0.5, "act": 0.5}},
        "act": {"size": 99, "defects": 3, "run_length": 700, "next": {"poll": 1}},
    }
    modules["act"] |= {"recovery_time": 4}
    recovery = {"recovery_time": 1, "recovery_deadline": 3, "mttr": 10}
    flow = {"speed": speed, "exposure": exposure, "modules": modules}
    return {"kind": "program"} | flow | recovery | keys


@pytest.mark.parametrize("run_time", ["exponential", "fixed"])
@pytest.mark.parametrize(("speed", "exposure"), [(20, 0.04), (700, 1e-3), ("1e8 /s", 2e-12)])
def test_a_flow_of_control_at_any_speed(speed, exposure, run_time):
    assert_counted(program(speed, exposure, run_time=run_time), runs=10_000)


@pytest.mark.parametrize("run_time", ["exponential", "fixed"])
@pytest.mark.parametrize(
    ("calls", "exposure", "arrivals"),
    [(0.02, 0.9, "poisson"), ("1e6 /s", 3e-12, "poisson"), (1, 0.01, "regular")],
)
def test_rates_of_calls(calls, exposure, arrivals, run_time):
    module = {"size": 99, "defects": 0, "run_length": 100, "calls": calls}
    keys = {"exposure": exposure, "arrivals": arrivals, "run_time": run_time, "mttr": 10}
    assert_counted({"kind": "program", "modules": {"a": module, "b": module | {"calls": 0}}} | keys)


def downtime_share(rng, rate, removed, added, mttr, life):
    """One life, event by event, with fixes of exponential size."""
    clock = down = 0
    while rate > 0 and (clock := clock + rng.expovariate(rate)) < life:
        repair = min(rng.expovariate(1 / mttr), life - clock)
        clock, down = clock + repair, down + repair
        rate += rng.expovariate(1 / added) - rng.expovariate(1 / removed)
    return down / life


def test_fixes_of_random_size_match_a_plain_simulation():
    block = {"kind": "maintained", "software": {"failure_rate": 0.02, "mttr": 10}}
    block |= {"removed_per_fix": 0.03, "added_per_fix": 0.02, "service_life": 1000}
    problem = load_quietly(problem_of(block, measures=["availability"]))
    found = optarch.simulate(problem, runs=50_000, fix_spread=1)
    rng = random.Random(0)
    expected = fmean(downtime_share(rng, 0.02, 0.03, 0.02, 10, 1000) for _ in range(20_000))
    assert found.estimates["unavailability"].mean == pytest.approx(expected, rel=0.07)
    assert found.estimates["unavailability"].formula != pytest.approx(expected, rel=0.15)
    assert found.notes == [
        "Fixes were of random size, and the formula for availability takes their mean size."
    ]


def test_runs_that_decay_through_thousands_of_fixes_are_counted():
    block = {"kind": "maintained", "software": {"failure_rate": 0.01, "mttr": 2}}
    block |= {"hardware": {"failure_rate": 1e-3, "mttr": 100}}
    block |= {"added_per_fix": 1e-4, "service_life": 30_000}
    assert_counted(block, runs=4000, measures=["availability"])


PLAIN_DATA = (".arrays", ".diagrams.structure")


def test_the_simulators_import_no_formula():
    engine = Path(simulation.__file__).parent
    for path in [*engine.glob("*.py"), *engine.parent.glob("kinds/*/simulator*.py")]:
        nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
        for module in (node.module for node in nodes if isinstance(node, ast.ImportFrom)):
            assert not module.endswith((".model", ".standby")), path
            assert not module.startswith("optarch.numerics") or module.endswith(PLAIN_DATA), path
        used = {node.attr for node in nodes if isinstance(node, ast.Attribute)}
        assert used.isdisjoint(
            {"log_loss", "combine", "value", "details", "lifetime", "diagram", "shares"}
        ), path


def test_the_simulators_call_no_formula(monkeypatch):
    sampler = Sampler(0)
    problem = load_quietly(problem_of(*(getattr(sampler, kind)() for kind in KINDS)))
    row, [mission, _] = problem.genome.rows(problem.sample(1))[0], problem.system.site.measures
    for kind in KINDS:
        monkeypatch.setattr(block_class(kind), "compute", None)
    series, totals = problem.system.children(row.tolist()), problem.system.spend(row[None])
    tally = count_failures(series, totals, mission, np.random.default_rng(0), 100)
    assert tally.runs == 100
