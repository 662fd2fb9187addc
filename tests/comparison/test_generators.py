import hashlib
import json
from itertools import permutations

import pytest

import optarch
from optarch.comparison.generators import generate

FAMILIES = ["series", "network", "hardware-software"]


@pytest.mark.parametrize(
    ("family", "digest"),
    [
        ("series", "93181db3eae7"),
        ("network", "2990714736e2"),
        ("hardware-software", "5a2f117ae69c"),
    ],
)
def test_a_seed_gives_the_problem_that_it_always_gave(family, digest):
    text = json.dumps(generate(family, 7, seed=3))
    assert hashlib.sha256(text.encode()).hexdigest()[:12] == digest
    assert generate(family, 7, seed=4)["blocks"] != generate(family, 7, seed=3)["blocks"]


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("seed", range(3))
def test_the_limits_can_be_met_and_bind(family, seed):
    problem = generate(family, 5, seed)
    limited, free = optarch.solve(problem), optarch.solve(problem | {"constraints": []})
    assert limited.status == "optimal"
    assert limited.designs[0].metrics["cost"] < free.designs[0].metrics["cost"]


@pytest.mark.parametrize("blocks", [5, 6, 12, 13, 41])
def test_every_link_of_a_network_is_on_a_minimal_path(blocks):
    networks = generate("network", blocks, seed=blocks)["blocks"].values()
    assert sum(len(network["blocks"]) for network in networks) == blocks
    for network in networks:
        paths = [set(path) for path in network["paths"]]
        assert set().union(*paths) == set(network["blocks"])
        assert not any(first <= second for first, second in permutations(paths, 2))


@pytest.mark.parametrize(
    ("arguments", "options", "told"),
    [
        (("serie", 3), {}, "Did you mean 'series'"),
        (("series", 0), {}, "1 or more"),
        (("network", 4), {}, "5 or more"),
        (("series", 10**6), {}, "10,000"),
        (("series", 3, -1), {}, "seed"),
        (("series", 3), {"decimal": 2}, "Did you mean 'decimals'"),
    ],
)
def test_bad_arguments_are_refused(arguments, options, told):
    with pytest.raises(optarch.InputError, match=told):
        generate(*arguments, **options)
