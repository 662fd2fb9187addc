"""Every proof against brute force. experiments/differential.py runs more of the same."""

import pytest

from optarch.kinds.registry import block_class, kind_names
from optarch.testing.searches import check_proofs
from tests.differential.problems import KINDS, random_problem


@pytest.mark.parametrize("seed", [*range(150), 5580, 9483])
def test_a_proof_agrees_with_brute_force(seed):
    check_proofs(random_problem(seed)[1])


def test_every_kind_is_drawn():
    ours = [kind for kind in kind_names() if block_class(kind).__module__.startswith("optarch.")]
    assert ours == KINDS
