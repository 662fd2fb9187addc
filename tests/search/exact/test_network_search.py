"""The search of networks by their modules, held to brute force."""

import random

import numpy as np
import pytest

import optarch
from optarch.kinds.network import block as network
from optarch.search.exact.network import modules as network_modules
from optarch.search.exact.network import offer as network_offer
from optarch.testing.searches import check_proofs, every_shortcut
from tests.kinds.network.samples import gates, links, pool
from tests.kinds.samples import load_quietly

GOALS = [
    (["min unavailability"], ["cost"]),
    (["min unreliability", "min cost"], ["load"]),
    (["min cost"], ["unreliability", "unavailability"]),
    (["min unreliability", "min unavailability"], ["cost"]),
    (["max faults_tolerated", "min cost"], ["unavailability"]),
    (["min cost", "min unavailability"], ["faults_tolerated"]),
]


def random_problem(seed):
    rng = random.Random(seed)
    blocks = {f"n{index}": pool(rng, rng.choice([2, 3])) for index in range(rng.randint(4, 7))}
    negation = rng.choice([0, 0, 0.25])
    form = links(rng, blocks) if rng.random() < 0.35 else gates(rng, blocks, negation, rng.random())
    aims, limited = rng.choice(GOALS)
    document = {"resources": ["cost", "load"], "mission_time": 100, "blocks": blocks, **form}
    plain = load_quietly(document | {"objectives": [f"min {name}" for name in limited]})
    met = plain.evaluate(plain.sample(1, seed))
    limits = [
        f"{name} {'>=' if name == 'faults_tolerated' else '<='} {min(float(met[name][0]), 1e9)!r}"
        for name in limited
    ]
    return load_quietly(document | {"objectives": aims, "constraints": limits})


@pytest.mark.parametrize("seed", range(4, 34))
def test_random_structures_are_solved_as_by_a_list(seed, monkeypatch):
    monkeypatch.setattr("optarch.search.proofs.proving.LISTED_FIRST", 0)
    problem = random_problem(seed)
    check_proofs(problem)
    monkeypatch.setattr("optarch.search.exact.network.merge.LATTICE_FROM", 0)
    monkeypatch.setattr(network_modules, "RUNS_FROM", 0)
    monkeypatch.setattr("optarch.search.exact.tables.ALWAYS_LISTED", 0)
    check_proofs(problem)


def test_a_network_ranks_a_blocks_options_by_availability_even_for_efficiency():
    def unit(name, mtbf, **keys):
        return {"name": name, "mtbf": mtbf, "mttr": 8, "cost": 1, **keys}

    # The slow switch fails less, so only a network should prefer it.
    duplex = {"kind": "duplex", "request_rate": 0.5, "service_time": 1}
    duplex |= {"processors": [unit("cpu", 1e4)], "memories": [unit("ram", 1e4)]}
    duplex |= {"switches": [unit("quick", 50), unit("slow", 1e5, slowdown=1.9)]}
    blocks = {"main": duplex, "spare": {"count": "0..3", "reliability": 0.5, "cost": 1}}
    goals = {"objectives": ["max efficiency"], "constraints": ["cost <= 20"]}
    inner = {"kind": "network", "blocks": blocks, "works": "main or spare"}
    for document in ({"blocks": {"site": inner}}, {"blocks": blocks, "works": "main or spare"}):
        check_proofs(problem := optarch.load(document | goals))
        with every_shortcut():
            assert "slow" in str(optarch.solve(problem).designs[0].design)


def bridges(count, form):
    blocks = {
        f"{name}{at}": {"count": "1..3", "reliability": 0.7 + 0.04 * place, "cost": 1 + at % 3}
        for at in range(count)
        for place, name in enumerate("abcde")
    }
    if form == "works":
        ways = "(a# and b# or c# and d# or a# and e# and d# or c# and e# and b#)"
        return {
            "blocks": blocks,
            "works": " and ".join(ways.replace("#", str(at)) for at in range(count)),
        }
    chains = ["j# -> a# -> b# -> j$", "j# -> c# -> d# -> j$", "a# -> e# -> d#", "c# -> e# -> b#"]
    chains = [
        c.replace("#", str(at)).replace("$", str(at + 1)) for at in range(count) for c in chains
    ]
    junctions = [f"j{at}" for at in range(count + 1)]
    return {
        "blocks": blocks,
        "junctions": junctions,
        "links": ["in -> j0", *chains, f"j{count} -> out"],
    }


def test_a_large_structure_of_small_ones_is_proved_however_it_is_written():
    goals = {"objectives": ["max reliability"], "constraints": ["cost <= 200"]}
    one = bridges(12, "works")
    series = {
        f"bridge{at}": {
            "kind": "network",
            "blocks": {name: one["blocks"][f"{name}{at}"] for name in "abcde"},
            "paths": [list(path) for path in ("ab", "cd", "aed", "ceb")],
        }
        for at in range(12)
    }
    expected = optarch.solve({"blocks": series} | goals).designs[0].metrics["unreliability"]
    for form in ("works", "links"):
        found = optarch.solve(bridges(12, form) | goals, "exact")
        assert found.status == "optimal"
        assert found.designs[0].metrics["unreliability"] == pytest.approx(expected, rel=1e-10)


def test_a_large_structure_is_proved_to_have_no_single_point_of_failure():
    goals = {"objectives": ["min cost"], "constraints": ["faults_tolerated >= 2"]}
    found = optarch.solve(bridges(12, "works") | goals, "exact")
    # A bridge takes three failures once one of its two outer paths is doubled.
    assert found.status == "optimal"
    assert found.designs[0].metrics["cost"] == 7 * 4 * (1 + 2 + 3)


@pytest.mark.parametrize("listed", [0, 10**9])
def test_a_tree_with_few_blocks_is_solved_by_its_corners_or_its_layers(
    listed, tmp_path, monkeypatch
):
    rng = random.Random(0)
    lines = ['toplevel "T";', f"T 2of6 {' '.join(f'g{at}' for at in range(6))};"]
    lines += [f"g{at} and {' '.join(f'e{(at + k) % 9}' for k in (0, 1, 3))};" for at in range(6)]
    lines += [f"e{at} prob={10 ** -rng.uniform(1, 5)};" for at in range(9)]
    (tmp_path / "tree.dft").write_text("\n".join(lines))
    blocks = {
        f"e{at}": {"count": "0..2", "failure_probability": 1e-4, "cost": at}
        for at in (1, 2, 4, 5, 7)
    }
    document = {"tree": str(tmp_path / "tree.dft"), "blocks": blocks}
    problem = optarch.load(document | {"objectives": ["min unreliability", "min cost"]})
    genes = problem.sample(100)
    direct = problem.evaluate(genes)["unreliability"]
    monkeypatch.setattr(network, "CORNERS_FROM", listed)
    monkeypatch.setattr(network_offer, "LISTED_FROM", listed)
    np.testing.assert_allclose(problem.evaluate(genes)["unreliability"], direct, rtol=1e-12)
    check_proofs(problem)


def test_a_network_too_large_to_search_gets_a_good_design_and_no_proof(monkeypatch):
    goals = {"objectives": ["max reliability"], "constraints": ["cost <= 45"]}
    best = optarch.solve(bridges(3, "links") | goals, "exact").designs[0].metrics["unreliability"]
    monkeypatch.setattr("optarch.numerics.diagrams.layers.MOST_LAYERED", 10)
    found = optarch.solve(bridges(3, "links") | goals, "exact")
    assert (found.status, found.designs[0].feasible) == ("feasible", True)
    assert "too large to search" in found.remarks[0]
    assert found.designs[0].metrics["unreliability"] == pytest.approx(best, rel=0.05)
    assert optarch.front(bridges(3, "links") | goals, "exact").status != "optimal"
