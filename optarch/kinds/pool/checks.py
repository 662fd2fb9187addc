"""Refusals of the combinations of a pool's keys for which there is no model."""

from typing import TypeAlias

from optarch.blocks.counts import CountedBlock
from optarch.kinds.pool.keys import LonePoolSpec, Part, PoolKeys
from optarch.measures.base import Measure
from optarch.specs.counts import Quorum

AnyPool: TypeAlias = CountedBlock[PoolKeys, Part | LonePoolSpec]

_GIVE_A_RATE = "give an mtbf or a failure_rate"


def check_keys(pool: AnyPool) -> None:
    """Raise InputError unless the keys go together, whatever the measure."""
    spec, site, name = pool.spec, pool.site, pool.site.at[-1]
    weighted = any(part.capacity != 1 for part in pool.parts)
    if isinstance(spec.need, Quorum) and weighted:
        cause = f"need: {spec.need} counts units, so their capacity would have no effect"
        raise site.error(cause, "Leave out capacity, or give the need as a number.", "need")
    if spec.switch.down and (spec.dormancy is None or spec.dormancy == 1):
        cause = f"a switch brings in spares that stand by, and those of {name!r} all run"
        raise site.error(cause, "Add 'dormancy: 0', or give a coverage instead.", "switch")
    if (spec.failover or spec.recovery) and all(part.chance for part in pool.parts):
        key = "failover" if spec.failover else "recovery"
        cause = f"{key} follows each failure, and plain probabilities do not say how many there are"
        raise site.error(cause, f"Leave it out, or {_GIVE_A_RATE}, and an mttr.", key)
    if not (spec.stands_by or site.mission_repair):
        return
    if spec.mix and len(pool.parts) > 1 and spec.count[1] > 1:
        what, cure = "a mixed pool", "set mix: false"
    elif weighted:
        what, cure = "a pool with capacities", "leave out capacity"
    else:
        _check_identical_units(pool)
        return
    if spec.stands_by:
        cause = f"crews and dormancy need identical units, and {name!r} is {what}"
        raise site.error(cause, f"Leave them out, or {cure}.")
    pool.refuse_mission_repair(what, cure)


def _check_identical_units(pool: AnyPool) -> None:
    spec, site = pool.spec, pool.site
    if spec.crews == 0:
        raise site.error("with 0 crews nothing is repaired", "Give 1 or more.", "crews")
    repaired = spec.count[1] > 1 and any(measure.mission_repair for measure in site.measures)
    for index, part in enumerate(pool.parts):
        if part.chance is not None:
            if spec.stands_by:
                cause = "crews and dormancy need rates, not a plain probability"
                raise pool.part_error(index, cause, "Give an mtbf or a failure_rate.")
        elif part.life.constant_rate is None:
            life = f"the {part.life.key} life in {site.at[-1]!r}"
            if spec.crews:
                cure = f"Leave crews out, or {_GIVE_A_RATE}."
                raise site.error(f"crews have no model for {life}", cure, "crews")
            if spec.dormancy not in ((None, 1) if part.program else (None, 0, 1)):
                cause = f"a dormancy of {spec.dormancy:g} has no model for {life}"
                cure = f"Give {'' if part.program else '0 or '}1, or {_GIVE_A_RATE}."
                raise site.error(cause, cure, "dormancy")
        elif repaired and not part.repairable:
            cause = "mission_repair needs a repair time"
            raise pool.part_error(index, cause, "Add an mttr or a repair_rate.")


def check_measure(pool: AnyPool, measure: Measure) -> None:
    """Raise InputError unless a pool of identical units can give this probability or rate."""
    spec, site, name = pool.spec, pool.site, pool.site.at[-1]
    if spec.switch.down and not measure.over_mission:
        cause = f"the switch of {name!r} has a model for reliability only"
        raise site.error(cause, "Ask for reliability alone, or give a coverage instead.", "switch")
    for part in pool.parts:
        if part.chance is not None or part.life.constant_rate is not None:
            continue
        life = f"the {part.life.key} life in {name!r}"
        if spec.dormancy == 0 and not measure.over_mission:
            cause = f"with dormancy: 0, {life} has a model for reliability only"
            raise site.error(cause, f"Ask for reliability alone, or {_GIVE_A_RATE}.", "dormancy")
        if measure.mission_repair and spec.count[1] > 1:
            cure = f"Set mission_repair to false, or {_GIVE_A_RATE}."
            raise site.error(f"mission_repair has no model for {life}", cure)
