"""One design as a person reads it in the terminal."""

import textwrap
from collections.abc import Iterable, Iterator

import numpy as np

from optarch.cli.terminal import say, show_table
from optarch.measures.built_in import BUILT_IN
from optarch.numerics.probability import failure, success
from optarch.problem.metrics.columns import complement_of, in_scenario
from optarch.results import wording
from optarch.results.evaluation import Evaluation, block_values
from optarch.results.labels import design_parts
from optarch.results.outcome import WHOLE_MISSION, Outcome

_MOST_BLOCKS = 40
_TIMES = {"mttf": "MTTF", "uptime": "uptime score", "downtime": "downtime score"}


def show_design(result: Outcome, notes: list[str]) -> None:
    """Print a design's blocks, metrics and limits, with pointers to `notes`."""
    problem, design = result.problem, result.designs[0]
    say()
    _show_blocks(result, notes)
    say()
    show_table(None, _metric_lines(result, design, notes))
    _show_scenarios(result)
    if problem.goals.constraints:
        say()
        show_table(["limit", "slack"], _slack_lines(result))
    if not problem.goals.works(result.values)[0]:
        say("\nThis design can never work, so it is infeasible.", "red")
    for name, figures in design.blocks.items():
        if isinstance(modules := figures.get("modules"), dict):
            _show_modules(name, modules)


def show_near_tie(result: Outcome) -> None:
    """Name a design that is clearly cheaper and nearly as good, if one is known."""
    if (tie := result.near_tie) is None:
        return
    problem, goals = result.problem, result.problem.goals
    price = wording.amount(tie.values[goals.columns.index(tie.resource)])
    say(
        f"\nNearly as good for {wording.amount(tie.saves)} less: {tie.resource} {price}, "
        f"with {wording.worse(goals.objectives[0], tie.worse_by)}."
    )
    best = design_parts(problem, result.rows[0].tolist())
    for part in design_parts(problem, tie.row.tolist()):
        if part not in best:
            say(textwrap.indent(part, "  "))


def _see(notes: list[str], caveats: Iterable[str]) -> list[str]:
    """The words that point from a figure to the notes which qualify it; none if there are none."""
    numbers = sorted({notes.index(note) + 1 for note in caveats if note in notes})
    if len(notes) == 1:
        return ["see the note"] * len(numbers)
    return [f"see note{'s' * (len(numbers) > 1)} {', '.join(map(str, numbers))}"] * bool(numbers)


def _slack_lines(result: Outcome) -> Iterator[tuple[str, str]]:
    columns, metrics = result.problem.goals.columns, result.designs[0].metrics
    for limit in result.problem.goals.constraints:
        if limit.is_rule:
            holds = result.values[0, columns.index(limit.metric)] <= 0
            yield str(limit), "met" if holds else "broken"
        else:
            yield str(limit), wording.slack(limit, metrics, columns.dimensions.get(limit.metric, 0))


def _show_scenarios(result: Outcome) -> None:
    columns = result.problem.goals.columns
    means = [name for name, each in columns.conversions.items() if each.shares]
    lines = []
    for scenario, own in result.problem.parameters.scenarios.items():
        if means and own.share:
            losses = result.values[0, [columns.index(in_scenario(scenario, n)) for n in means]]
            chances = map(wording.probability, success(losses).tolist(), failure(losses).tolist())
            lines.append([scenario, f"{100 * own.share:.3g}%", *chances])
    if lines:
        say()
        show_table(["scenario", "share", *means], lines, right=[1])


def _show_modules(block: str, modules: dict[str, dict[str, float | None]]) -> None:
    keys = list(next(iter(modules.values())))
    lines = [(name, *(_figure(row[key]) for key in keys)) for name, row in modules.items()]
    header = [f"{block}: module", *(key.replace("_", " ") for key in keys)]
    say()
    show_table(header, lines, right=range(1, len(header)))


def _figure(value: float | None) -> str:
    return "-" if value is None else f"{value:.6g}"


def _show_blocks(result: Outcome, notes: list[str]) -> None:
    system, columns = result.problem.system, result.problem.goals.columns
    parts = block_values(result.problem, result.rows, result.values)[0]
    totals, row, first = result.values[0], result.rows[0].tolist(), len(columns.resources)
    shown = list(range(len(parts)))
    if len(shown) > _MOST_BLOCKS:
        shown = np.argsort(-parts[:, first], kind="stable")[: _MOST_BLOCKS // 2].tolist()
    # Only in series do the blocks' failures add up to the system's. Else each shows its own.
    if not system.named:  # a fault tree by itself
        say(system.describe(row))
        return
    in_series = system.named is system.members
    losses = wording.shared_losses(columns) if in_series else {}
    own_figures = [] if in_series else [complement_of(name) for name in columns.probabilities]
    caveats = [member.block.notes(row[member.cells]) for member in system.named]
    everywhere, lines = set(caveats[0]).intersection(*caveats), []
    for index in shown:
        member, own = system.named[index], parts[index]
        figures = result.designs[0].blocks[member.name]
        times = [
            f"{words} {wording.quantity(figures[key], 1)}"
            for key, words in _TIMES.items()
            if figures.get(key) and key not in columns.resources
        ]
        see = _see(notes, set(caveats[index]) - everywhere)
        words = "\n".join([member.block.describe(row[member.cells]), *times, *see])
        failures = [wording.share(own[c], totals[c]) for c in losses]
        failures += [wording.metric(name, figures) for name in own_figures]
        spend = [
            f"{wording.amount(own[c])} ({wording.share(own[c], totals[c])})" if own[c] else "0"
            for c in range(first)
        ]
        lines.append([member.name, words, *failures, *spend])
    failing = ["failures"] if len(losses) == 1 else [*losses.values(), *own_figures]
    header = ["block", "design", *failing, *columns.resources]
    show_table(header, lines, right=range(2, len(header)))
    if len(shown) < len(parts):
        say(f"These {len(shown)} of {len(parts):,} blocks fail most; --out writes them all.", "dim")
    if system.own:
        say(f"\nDecided: {', '.join(system.spelt(row))}")


def _metric_lines(
    result: Outcome, design: Evaluation, notes: list[str]
) -> Iterator[tuple[str, str, str]]:
    problem, metrics, columns = result.problem, design.metrics, result.problem.goals.columns
    row, asked = result.rows[0].tolist(), wording.asked_for(problem.goals)
    caveats = [*problem.system.notes(row), *problem.fit_notes]
    for name in columns.probabilities:
        down, time = metrics[complement_of(name)], problem.spec.mission_time
        measure, facts = BUILT_IN[name.rpartition(".")[2]].measure, [wording.nines(down)]
        if measure.over_mission:
            facts += [f"over {wording.span(time)}"] if time else []
        elif problem.system.is_score(row):
            facts.append("a score and no share of time")
        elif not measure.graded:
            facts.append(wording.downtime(down))
        is_mean = name in columns.conversions
        facts += ["the mean over the scenarios"] * is_mean
        see = _see(notes, caveats + [WHOLE_MISSION] * (is_mean and measure.over_mission))
        first, second = sorted([name, complement_of(name)], key=lambda each: each not in asked)
        yield first, wording.metric(first, metrics), "; ".join([", ".join(facts), *see])
        yield second, wording.metric(second, metrics), ""
    for name in columns.shown:
        if name not in columns.probabilities:
            dimension = columns.dimensions.get(name, 0)
            yield name, wording.metric(name, metrics, 3, dimension), _also(metrics[name], dimension)


def _also(value: float, dimension: float) -> str:
    """A time in hours, as files and JSON have it, or a rate for each year."""
    if dimension == 1 and 24 < value < np.inf:
        return f"{value:,.0f} h"
    return f"{value * wording.HOURS_A_YEAR:.3g} a year" if dimension == -1 else ""
