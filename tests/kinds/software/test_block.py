from itertools import permutations

import pytest

import optarch
from tests import reference
from tests.kinds.checks import RANGES_OF_NINES, assert_agrees, assert_design_agrees, refusal
from tests.kinds.samples import MEASURES, Sampler, load_quietly, problem_of

ALL = ["single", "nvp", "majority", "rb"]


def program(*failures, judge=0.01, **keys):
    versions = [
        {"name": n, "failure_probability": f} for n, f in zip("abcd", failures, strict=False)
    ]
    judges = {key: {"failure_probability": judge} for key in ("voter", "acceptance_test")}
    return {"kind": "software", "versions": versions, "schemes": ALL} | judges | keys


def designs_of(block):
    system = load_quietly(problem_of(block)).system
    return [system.design(row)["b0"] for row in system.options().tolist()]


@pytest.mark.parametrize("seed", range(40))
def test_random_software_matches_the_reference(seed):
    sampler = Sampler(seed, RANGES_OF_NINES[seed % 4], extremes=seed % 3 == 0)
    assert_agrees(problem_of(sampler.software(5)), at=sampler.some(0, 7, 3000))


@pytest.mark.parametrize(
    ("scheme", "versions", "expected"),
    [
        ("single", "b", 0.8),
        ("nvp", "ab", 0.99 * 0.98),
        ("majority", "abc", 0.99 * 0.902),
        ("majority", "abcd", 0.99 * 0.7428),  # two against two is no majority
        ("rb", "ba", 0.8 * 0.99 + (0.2 * 0.99 + 0.8 * 0.01) * 0.9 * 0.99),
    ],
)
def test_schemes_worked_by_hand(scheme, versions, expected):
    block = program(0.1, 0.2, 0.3, 0.4, common_fault=0.001)
    found = assert_design_agrees(block, {"scheme": scheme, "versions": list(versions)})
    assert found["reliability"] == pytest.approx(expected * 0.999, rel=1e-12)


@pytest.mark.parametrize(
    ("scheme", "failure"), [("nvp", 1e-100), ("majority", 1e-150), ("rb", 1e-100)]
)
def test_three_hundred_nines(scheme, failure):
    block = program(failure, failure, failure, judge=0)
    found = assert_design_agrees(block, {"scheme": scheme, "versions": list("abc")})
    assert 0 < found["unreliability"] < 4e-300


@pytest.mark.parametrize("seed", range(6))
def test_a_best_order_of_each_recovery_block_is_among_the_options(seed):
    sampler = Sampler(seed, (0.1, 1))
    versions = [sampler.timed(name=name) for name in "abcd"]
    block = program(versions=versions, schemes=["rb"], count=4, judge=sampler.some(0.01, 0.7))
    listed = [design["versions"] for design in designs_of(block)]
    for measure in MEASURES:
        question = reference.Question(measure, 100 if measure == "reliability" else None)
        best = max(
            permutations("abcd"),
            key=lambda order, q=question: reference.software(
                block, {"scheme": "rb", "versions": order}, q
            ),
        )
        assert list(best) in listed


def test_default_schemes_follow_the_voter_and_the_test():
    block = program(0.1, 0.2, 0.3)
    for key, schemes in (
        ("schemes", {"single", "nvp", "rb"}),
        ("voter", {"single", "rb"}),
        ("acceptance_test", {"single"}),
    ):
        del block[key]
        assert {design["scheme"] for design in designs_of(block)} == schemes


@pytest.mark.parametrize("scheme", ["nvp", "majority"])
def test_only_nvp_is_called_optimistic(scheme):
    design = {"b0": {"scheme": scheme, "versions": list("abc")}}
    notes = optarch.evaluate(load_quietly(problem_of(program(0.1, 0.2, 0.3))), design).notes
    assert any("optimistic" in note and "majority" in note for note in notes) == (scheme == "nvp")


@pytest.mark.parametrize(
    ("block", "message"),
    [
        (program(0.1, 0.2, voter=None), "the scheme nvp has no voter"),
        (program(0.1, 0.2, schemes=["majority"]), "no scheme can be built from 2 version(s)"),
        (program(0.1, 0.2, count=3), "a count of 3"),
        (program(0.1, schemes=["majorty"]), "Did you mean 'majority'?"),
    ],
)
def test_bad_software_is_refused(block, message):
    assert message in refusal(block)


@pytest.mark.parametrize(
    ("design", "message"),
    [
        ({"scheme": "nvp", "versions": ["a", "a"]}, "'a' is repeated"),
        ({"scheme": "nvp", "versions": ["a"]}, "nvp takes 2..3 version(s) here, not 1"),
        ({"scheme": "single", "versions": ["z"]}, "unknown version 'z'"),
        ({"scheme": "tmr", "versions": ["a"]}, "unknown scheme 'tmr'"),
        ({"versions": ["a"]}, "a scheme and a list of versions"),
    ],
)
def test_bad_designs_are_refused(design, message):
    assert message in refusal(program(0.1, 0.2, 0.3), design)
