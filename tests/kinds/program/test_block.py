import math

import pytest

import optarch
from tests.kinds.single import down_at, figures, near, problem_of, refusal

NOVIKOV = {
    "kind": "program",
    "speed": "1e6 /s",
    "exposure": 5.5e-10,
    "recovery_time": "6 min",
    "recovery_deadline": "12 min",
    "mttr": 2,
    "modules": {
        "m1": {"size": 80000, "run_length": 1300, "next": {"m2": 1}},
        "m2": {"size": 3840, "run_length": 100, "next": {"m3": 0.3, "m4": 0.7}},
        "m3": {"size": 8000, "run_length": 220, "next": {"m2": 1}},
        "m4": {"size": 4800, "run_length": 100, "next": {"m2": 0.2, "m5": 0.1, "m6": 0.7}},
        "m5": {"size": 3520, "run_length": 100, "next": {"m6": 1}},
        "m6": {"size": 35200, "run_length": 1000, "next": {"m1": 1}},
    },
}
MODULE = {"size": 999, "run_length": 100, "defects": 9}  # 1 fault a run at an exposure of 1
CALLED = {"kind": "program", "exposure": 0.5, "mttr": 2, "modules": {"a": MODULE | {"calls": 3}}}
LOOP = NOVIKOV | {"modules": {"a": MODULE | {"next": {"a": 1}}}}


def with_module(block, **change):
    return block | {"modules": {"a": block["modules"]["a"] | change}}


def test_novikovs_example():
    found = figures(NOVIKOV, ["reliability", "availability"], mission_time=16)
    assert found["mttf"] == near(3556.47083965438)
    assert found["unreliability"] == near(0.004433003201163252, 1e-7)
    assert found["unavailability"] == near(0.0005620391707900723)
    assert found["defects"] == near(135.36)
    modules = list(found["modules"].values())
    printed = [7.2392847e-10, 6.9304784e-11, 1.3610801e-10, 6.6444406e-11, 7.0604855e-11]
    assert [module["fault_probability"] for module in modules[:5]] == near(printed, 3e-6)
    assert sum(module["failure_share"] for module in modules) == near(1)
    assert down_at(NOVIKOV, 1000) == near(found["unavailability"], 1e-7)


@pytest.mark.parametrize(
    ("run_time", "arrivals", "per_call"),
    [
        ("exponential", "poisson", 1 / 3),
        ("exponential", "regular", math.log(1.5)),
        ("fixed", "poisson", 1 - math.exp(-0.5)),
        ("fixed", "regular", 0.5),
    ],
)
def test_the_early_design_method_is_one_unit(run_time, arrivals, per_call):
    block, rate = CALLED | {"run_time": run_time, "arrivals": arrivals}, 3 * per_call
    found = figures(block, ["reliability", "availability"], mission_time=2)
    assert (found["mttf"], found["reliability"]) == near((1 / rate, math.exp(-2 * rate)))
    assert down_at(block, 1) == near(rate / (rate + 0.5) * -math.expm1(-rate - 0.5))


@pytest.mark.parametrize("run_time", ["exponential", "fixed"])
def test_one_module_with_its_own_settings_follows_the_closed_form(run_time):
    own = {"exposure": 1e-8, "recovery_time": 2, "recovery_deadline": 3}
    found = figures(with_module(LOOP, **own) | {"run_time": run_time})
    assert found["mttf"] == near((1 / 0.36 + 2 * -math.expm1(-1.5)) * math.exp(1.5))


def test_without_recovery_every_fault_is_a_failure():
    block = {key: value for key, value in LOOP.items() if not key.startswith("recovery")}
    assert figures(block, ["reliability"], mission_time=5)["reliability"] == near(math.exp(-0.099))


def test_a_program_that_never_fails():
    found = figures(LOOP | {"exposure": 0}, ["reliability", "availability"], mission_time=5)
    assert (found["mttf"], found["unreliability"], found["unavailability"]) == (None, 0, 0)


@pytest.mark.parametrize(
    ("defects", "expected"),
    [
        ("myers", 0.999),
        (None, 1.998),
        ({"lipaev": {"branches": 500}}, 6),
        (
            {
                "halstead": {"operators": 2000, "operands": 1000}
                | {"distinct_operators": 28, "distinct_operands": 100}
            },
            7,
        ),
    ],
)
def test_estimates_of_defects(defects, expected):
    block = with_module(CALLED, defects=defects) | {"defect_density": 0.002}
    assert figures(block)["defects"] == near(expected)


@pytest.mark.parametrize(
    ("block", "words"),
    [
        (with_module(LOOP, next={"a": 0.9}), "add up to 0.9"),
        (with_module(LOOP, next={"b": 1}), "next.b: unknown module 'b'"),
        (with_module(LOOP, calls=1), "exactly one of next and calls"),
        (with_module(LOOP, defects="meyers"), "Did you mean 'myers'?"),
        (with_module(LOOP, defects="lipaev"), "'branches' is missing"),
        (with_module(LOOP, defects=5000), "more than its 999 instructions"),
        (LOOP | {"modules": LOOP["modules"] | {"b": MODULE | {"calls": 1}}}, "others calls"),
        (LOOP | {"speed": None}, "needs a speed"),
        (LOOP | {"exposure": None}, "no exposure"),
        (LOOP | {"recovery_time": None}, "recovery_time is missing"),
        (LOOP | {"mttr": None}, "Add an mttr"),
    ],
)
def test_refusals(block, words):
    assert words in refusal(block)


def test_keys_of_the_other_method_are_doubted():
    with pytest.warns(optarch.InputWarning, match="recovery_time has no effect"):
        problem_of(CALLED | {"recovery_time": 1})
