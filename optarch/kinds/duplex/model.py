"""The load-sharing duplex computer of Bogatyrev et al., for many choices of parts at once.

Two halves, each a processor and a memory, and a switch that lets a processor use the other half's
memory. Arrays of rates have a row a design and the columns processor, memory, switch.
"""

from functools import cache
from itertools import product

import numpy as np
from numpy.typing import ArrayLike

from optarch.numerics import markov_dense
from optarch.numerics.arrays import Floats
from optarch.numerics.probability import failure, log_loss_of, success

MODES = ("both", "shared", "one", "crossed", "down")

State = tuple[bool, ...]  # which units work, in the order of _KINDS
_KINDS = (0, 1, 0, 1, 2)  # one half's processor and memory, the other's, and the switch
_ALL_STATES = list(product((True, False), repeat=len(_KINDS)))


def _mode(state: State) -> str:
    processors, memories, switch = state[0:4:2], state[1:4:2], state[4]
    whole = sum(p and m for p, m in zip(processors, memories, strict=True))
    if whole == 2:
        return "both"
    if whole == 1:
        return "shared" if switch and all(processors) else "one"
    return "crossed" if switch and any(processors) and any(memories) else "down"


def _canonical(state: State) -> State:
    """The same state with its better half first: 32 states become 20."""
    return max(state, state[2:4] + state[0:2] + state[4:])


def _under_repair(state: State) -> int | None:
    """Processors, then memories, then the switch, but first what makes the better half whole."""
    if state[:4] == (True, False, False, False):
        return 1
    return next((unit for unit in (0, 2, 1, 3, 4) if not state[unit]), None)


_STATES = [state for state in _ALL_STATES if state == _canonical(state)]
DOWN = np.array([_mode(state) == "down" for state in _STATES])
_IN_MODE = np.array([[_mode(state) == mode for mode in MODES] for state in _ALL_STATES], float)


@cache
def _patterns() -> Floats:
    """For each of the three failure and three repair rates, how often it leads from i to j."""
    patterns = np.zeros((6, len(_STATES), len(_STATES)))
    for source, state in enumerate(_STATES):
        for unit, works in enumerate(state):
            if works or unit == _under_repair(state):
                target = _canonical((*state[:unit], not works, *state[unit + 1 :]))
                patterns[_KINDS[unit] + (0 if works else 3), source, _STATES.index(target)] += 1
    return patterns


def chains(failures: Floats, repairs: Floats) -> Floats:
    """The rates among the 20 states, of which `DOWN` marks the down ones."""
    return np.tensordot(np.hstack([failures, repairs]), _patterns(), 1)


def state_shares(
    failures: Floats,
    repairs: Floats,
    time: float | None,
    lasting: Floats | None = None,
    *,
    stays_down: bool = False,
) -> Floats:
    """The probability of each of the 32 states at `time` from new, or in the long run.

    `lasting` holds the log losses of independent faults that the repairer leaves alone.
    With `stays_down`, a pair that goes down stays as it then is, as reliability asks.
    """
    shares = np.zeros((len(failures), len(_ALL_STATES)))
    known = [_ALL_STATES.index(state) for state in _STATES]
    if not failures.any():
        shares[:, 0] = 1
    elif time is None:
        shares[:, known] = markov_dense.steady_state(chains(failures, repairs))
    else:
        rates = chains(failures, repairs) * ~(DOWN[:, None] & stays_down)
        shares[:, known] = markov_dense.distribution_at(rates, time)
    if lasting is not None:
        for unit, kind in enumerate(_KINDS):
            halves = shares.reshape(len(shares), 2**unit, 2, -1)
            halves[:, :, 1] += halves[:, :, 0] * failure(lasting[:, kind, None, None])
            halves[:, :, 0] *= success(lasting[:, kind, None, None])
    return shares


def mode_shares(shares: Floats) -> Floats:
    """`state_shares`, added up for each of MODES."""
    modes: Floats = shares @ _IN_MODE
    return modes


def named_shares(shares: Floats) -> dict[str, dict[str, float]]:
    """One design's `state_shares` by mode, and by the 20 states that symmetry leaves."""
    states = dict.fromkeys(map(_name, _STATES), 0.0)
    for state, share in zip(_ALL_STATES, shares.tolist(), strict=True):
        states[_name(_canonical(state))] += share
    return {"modes": dict(zip(MODES, mode_shares(shares).tolist(), strict=True)), "states": states}


def _name(state: State) -> str:
    units = ("processor A", "memory A", "processor B", "memory B", "switch")
    lost = [unit for unit, works in zip(units, state, strict=True) if not works]
    return f"{', '.join(lost)} down" if lost else "all up"


def failure_rate(failures: Floats, repairs: Floats) -> Floats:
    """Outages for each hour up, in the long run."""
    rates = chains(failures, repairs)
    up = markov_dense.steady_state(rates)[:, ~DOWN]
    outages: Floats = (up * rates[:, ~DOWN][:, :, DOWN].sum(-1)).sum(-1) / up.sum(-1)
    return outages


def up_log_loss(shares: Floats) -> Floats:
    """-ln of the chance to be in any mode but down."""
    return markov_dense.down_log_loss(shares, np.array(MODES) == "down")


def mean_time_to_failure(failures: Floats, repairs: Floats) -> Floats:
    """The mean time to the first down state, with repair."""
    return markov_dense.mean_time_to_failure(chains(failures, repairs), DOWN)


def best_split(load: float, slowdown: ArrayLike) -> Floats:
    """The whole half's share of requests that minimises the response time in the shared mode.

    With ρ = Λv, equal marginal delays give π = (√δ - 1 + δρ) / (ρ (√δ + δ)), up to 1.
    """
    delta = np.asarray(slowdown, dtype=float)
    root = np.sqrt(delta)
    load = max(load, 1e-100)
    split: Floats = np.minimum(1, (root - 1 + delta * load) / (load * (root + delta)))
    return split


def extra_response(load: float, slowdown: ArrayLike, split: ArrayLike) -> Floats:
    """T / v - 1 in each of MODES: the mean response time beyond one plain service time.

    An M/M/1 server with a share x of the requests and service time u adds x u / (1 - x Λ u) to T.
    """
    delta, share = np.broadcast_arrays(np.asarray(slowdown, dtype=float), split)

    def server(part: ArrayLike, slower: ArrayLike) -> Floats:
        work = np.multiply(part, slower) + 0 * delta
        with np.errstate(divide="ignore"):
            waiting = load * work**2 / np.maximum(1 - load * work, 0)
        extra: Floats = np.multiply(part, np.subtract(slower, 1)) + waiting
        return extra

    both, shared = 2 * server(0.5, 1), server(share, 1) + server(1 - share, delta)
    return np.stack([both, shared, server(1, 1), server(1, delta), both + np.inf], -1)


def efficiency_log_loss(shares: Floats, extra: Floats) -> Floats:
    """-ln Σ P(mode) T0 / T(mode), the efficiency retention, given `extra_response`."""
    best = extra[..., :1]
    with np.errstate(invalid="ignore"):
        lost = np.where(np.isinf(extra), 1, np.maximum(extra - best, 0) / (1 + extra))
    return log_loss_of((shares * (1 + best) / (1 + extra)).sum(-1), (shares * lost).sum(-1))
