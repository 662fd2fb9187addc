"""Failure rates and cuts, against a list of every state of the versions and their judges."""

import itertools
import math
import random

import numpy as np
import pytest

import optarch
from optarch.measures.outages import FailureRate, FaultsTolerated


def unit(rng, **keys):
    rate = rng.choice([0, 1e-9, 1e-3, 0.02])
    return {"failure_rate": rate, "mttr": rng.choice([1, 20]), "cost": 3} | keys


def software(rng, **keys):
    versions = [unit(rng, name=f"v{i}") for i in range(4)]
    block = {"kind": "software", "versions": versions, "voter": unit(rng)}
    schemes = ["single", "nvp", "majority", "rb"]
    return block | {"acceptance_test": unit(rng), "schemes": schemes} | keys


def is_up(scheme, right, judged):
    if scheme == "rb":
        return next((r for r, j in zip(right, judged, strict=True) if r == j), False)
    return all(judged) and sum(right) > (len(right) / 2 if scheme == "majority" else 0)


@pytest.mark.parametrize("seed", range(6))
def test_outages_and_cuts_match_a_list_of_all_states(seed):
    raw = software(random.Random(seed))
    problem = optarch.load({"blocks": {"s": raw}}, objectives=["max availability"])
    block = problem.system.members[0].block
    rows = block.options()
    rates = block.failure_rate(rows, FailureRate(), np.zeros((len(rows), 1)))
    cuts = block.smallest_cut(rows, FaultsTolerated(), np.zeros((len(rows), 1)))
    for row, rate, cut in zip(rows.tolist(), rates, cuts, strict=True):
        scheme, count = block.design(row)["scheme"], np.count_nonzero(row[1:])
        judges = {"single": [], "rb": [raw["acceptance_test"]] * count}.get(scheme, [raw["voter"]])
        units = [raw["versions"][version - 1] for version in row[1:] if version] + judges
        odds = [each["failure_rate"] * each["mttr"] for each in units]
        flow, available, fewest = 0.0, 0.0, math.inf
        for state in itertools.product([True, False], repeat=len(units)):
            chance = math.prod((1 if s else x) / (1 + x) for s, x in zip(state, odds, strict=True))
            if not is_up(scheme, state[:count], state[count:]):
                failed = state[:count].count(False) + (not all(state[count:]))
                fewest = min(fewest, failed) if chance else fewest
                continue
            available += chance
            for index in np.flatnonzero(state):
                after = (*state[:index], False, *state[index + 1 :])
                fatal = not is_up(scheme, after[:count], after[count:])
                flow += chance * units[index]["failure_rate"] * fatal
        assert (rate, cut) == (pytest.approx(flow / available, rel=1e-9, abs=0), fewest)


def test_a_common_fault_gives_no_failure_rate():
    document = {"blocks": {"s": software(random.Random(0), common_fault=1e-6)}}
    with pytest.raises(optarch.InputError, match="common_fault is a plain probability"):
        optarch.load(document, objectives=["min failure_rate"])


def test_a_list_of_counts_and_an_owned_version():
    raw = software(random.Random(1), count=[1, 3])
    raw["versions"][0]["owned"] = 1
    problem = optarch.load({"blocks": {"s": raw}}, objectives=["max availability"])
    designs = [problem.decode(genes)["s"] for genes in problem.sample(60)]
    assert {len(design["versions"]) for design in designs} == {1, 3}
    result = optarch.evaluate(problem, {"s": {"scheme": "nvp", "versions": ["v0", "v1", "v2"]}})
    assert result.designs[0].metrics["cost"] == 9
    with pytest.raises(optarch.InputError, match=r"takes 3 version\(s\) here, not 2"):
        optarch.evaluate(problem, {"s": {"scheme": "nvp", "versions": ["v0", "v1"]}})
