import json

import numpy as np
import pytest

import optarch
from optarch.numerics.arrays import cartesian
from optarch.problem import genome
from tests.kinds.samples import Sampler, load_quietly, problem_of


@pytest.fixture(params=[genome.MOST_LISTED, 4], ids=["a gene a block", "a gene a cell"])
def _both_encodings(request, monkeypatch):
    monkeypatch.setattr(genome, "MOST_LISTED", request.param)


def nested(seed):
    sampler = Sampler(seed, extremes=seed % 2)
    return load_quietly(
        problem_of(
            sampler.pool(),
            sampler.choice(("markov", "choice", "network", "layered", "duplex")),
            sampler.markov(),
            sampler.network(("choice", "standby", "markov")),
            sampler.software(),
        )
    )


def any_genes(problem, count=60):
    return np.random.default_rng(0).integers(problem.sizes, size=(count, len(problem.sizes)))


@pytest.mark.usefixtures("_both_encodings")
@pytest.mark.parametrize("seed", range(8))
def test_any_genes_have_the_figures_and_the_canonical_genes_of_their_design(seed):
    problem = nested(seed)
    genes = any_genes(problem)
    designs = [problem.decode(each) for each in genes]
    slow = optarch.evaluate(problem, designs).designs
    for name, fast in problem.evaluate(genes).items():
        np.testing.assert_allclose(fast, [each.metrics[name] for each in slow], rtol=1e-12)
    canonical = problem.genome.canonical(genes)
    assert np.array_equal(canonical, [problem.encode(design) for design in designs])
    assert [problem.decode(each) for each in canonical] == designs
    assert np.array_equal(genes, any_genes(problem))


@pytest.mark.usefixtures("_both_encodings")
def test_the_genes_reach_every_design_and_name_each_once():
    parts = [{"name": name, "reliability": 0.9} for name in "ab"]
    options = {"few": {"parts": parts, "count": "1..2"}, "many": {"parts": parts, "count": 3}}
    problem = load_quietly(problem_of({"kind": "choice", "options": options}))
    genes = cartesian([np.arange(size)[:, None] for size in problem.sizes])
    assert len({json.dumps(problem.decode(each)) for each in genes}) == 5 + 4
    assert len(np.unique(problem.genome.canonical(genes), axis=0)) == 5 + 4


def test_a_recovery_block_is_encoded_in_its_best_order():
    versions = [{"name": "poor", "reliability": 0.8}, {"name": "good", "reliability": 0.9}]
    block = {"kind": "software", "versions": versions, "acceptance_test": {"reliability": 0.9}}
    problem = load_quietly(problem_of(block))
    genes = problem.encode({"b0": {"scheme": "rb", "versions": ["poor", "good"]}})
    assert problem.decode(genes)["b0"]["versions"] == ["good", "poor"]


def test_a_seed_gives_one_sample_and_no_rows_give_no_figures():
    problem = nested(0)
    assert np.array_equal(problem.sample(9, seed=1), problem.sample(9, seed=1))
    assert not np.array_equal(problem.sample(9, seed=1), problem.sample(9, seed=2))
    assert problem.evaluate(problem.sample(0))["cost"].shape == (0,)


@pytest.mark.parametrize(
    "genes", [[0], [0, -1], [0, 8], [0, 0.5], [0, np.nan], ["0", "1"], [[[0, 1]]]]
)
def test_bad_genes_are_refused(genes):
    problem = load_quietly(problem_of({"parts": [{"name": "a", "reliability": 0.9}]}))
    with pytest.raises(optarch.InputError, match="rows of 2 whole numbers"):
        problem.evaluate(genes)
