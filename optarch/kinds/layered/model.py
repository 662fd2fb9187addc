"""Multi-level software with fault propagation (Aab et al.)."""

import numpy as np

from optarch.numerics.arrays import Floats, Ints
from optarch.numerics.probability import failure, log_loss_of, success


def reach_times(levels: Ints, reaches: Floats, weights: Floats, times: Floats) -> Floats:
    """W(a) = τ_a + X(a) + Σ_{k in D(a)} ω(a, k) [τ_k + X(k)], for times τ and link weights ω.

    X(a) = Σ_{b on another level} ω(a, b) [τ_b + Σ_{l in D(b)} ω(b, l) τ_l], and D(a) holds the
    components on a's level that it `reaches` with a chance above 0.
    """
    same_level = levels[:, None] == levels
    beside, across = weights * (same_level & (reaches > 0)), weights * ~same_level
    own = times + across @ (times + beside @ times)
    reach: Floats = own + beside @ own
    return reach


def up_and_down(
    log_losses: Floats, up_weights: Floats, down_weights: Floats
) -> tuple[Floats, Floats]:
    """Σ PU (1 - PF) W and Σ PU PF W for each row of components' log losses; weights are PU W."""
    return (success(log_losses) * up_weights).sum(axis=1), (failure(log_losses) * down_weights).sum(
        axis=1
    )


def availability_log_loss(uptime: Floats, downtime: Floats) -> Floats:
    """-ln(uptime / (uptime + downtime))."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(uptime > 0, np.log1p(downtime / uptime), np.inf)


def use_log_losses(log_losses: Floats, used: Floats, unused: Floats) -> Floats:
    """-ln(1 - PU PF) for each component; reliability is the product over them."""
    return log_loss_of(unused + used * success(log_losses), used * failure(log_losses))
