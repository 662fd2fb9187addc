"""A result as a person reads it in the terminal."""

from collections.abc import Iterator

import numpy as np

from optarch.cli.terminal import say, show_table
from optarch.measures.built_in import BUILT_IN
from optarch.measures.probabilities import COMPLEMENTS
from optarch.numerics.probability import failure, success
from optarch.problem.metrics import complement_of, in_scenario, probability_of
from optarch.results import wording
from optarch.results.evaluation import Evaluation, block_values, evaluations
from optarch.results.labels import one_line
from optarch.results.result import Result

_MOST_BLOCKS = 40
_MOST_DESIGNS = 20
_MOST_DESCRIBED = 4  # blocks whose designs fit beside a front's figures
_TIMES = {"mttf": "MTTF", "uptime": "uptime score", "downtime": "downtime score"}


def show_result(result: Result) -> None:
    if result.problem.name:
        say(result.problem.name, "bold")
    if result.task != "evaluate":
        say(_verdict(result), {"optimal": "green", "feasible": "yellow"}.get(result.status, "red"))
        say(f"Aim: {', '.join(map(str, result.problem.goals.objectives))}")
    if not len(result.rows):
        _show_nearest(result)
    elif len(result.rows) > 1:
        _show_many(result)
    else:
        _show_design(result)
    if result.curves:
        _show_curves(result)
    if result.notes:
        say()
    for note in result.notes:
        say(f"Note: {note}", "dim")


def _verdict(result: Result) -> str:
    count = f"{len(result.rows):,} design{'s' * (len(result.rows) != 1)}"
    claims = {
        ("solve", "optimal"): "Proved optimal",
        ("front", "optimal"): f"The complete front, proved: {count}",
        ("solve", "feasible"): "The best found, not proved optimal",
        ("front", "feasible"): f"The best front found, not proved complete: {count}",
        (result.task, "infeasible"): "Proved: no design is feasible",
        (result.task, "unknown"): "No feasible design was found, though one may exist",
    }
    facts = [
        str(result.method),
        f"{result.seconds:.2g} s" if result.seconds < 99 else f"{result.seconds:.0f} s",
    ]
    if result.evaluations:
        facts[1:1] = [f"{result.evaluations:,} evaluations", f"seed {result.seed}"]
    gap = wording.gap(result.gap)
    return f"{claims[result.task, result.status]}{gap} ({', '.join(facts)})"


def _show_design(result: Result) -> None:
    problem, design = result.problem, result.designs[0]
    say()
    _show_blocks(result)
    say()
    show_table(None, _metric_lines(result, design))
    _show_scenarios(result)
    if problem.goals.constraints:
        say()
        show_table(["limit", "slack"], _slack_lines(result))
    if not problem.goals.works(result.values)[0]:
        say("\nThis design can never work, so it is infeasible.", "red")
    for name, figures in design.blocks.items():
        if isinstance(modules := figures.get("modules"), dict):
            _show_modules(name, modules)


def _slack_lines(result: Result) -> Iterator[tuple[str, str]]:
    columns, metrics = result.problem.goals.columns, result.designs[0].metrics
    for limit in result.problem.goals.constraints:
        if limit.is_rule:
            holds = result.values[0, columns.index(limit.metric)] <= 0
            yield str(limit), "met" if holds else "broken"
        else:
            yield str(limit), wording.slack(limit, metrics, columns.dimensions.get(limit.metric, 0))


def _show_scenarios(result: Result) -> None:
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


def _show_blocks(result: Result) -> None:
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
    lines = []
    for index in shown:
        member, own = system.named[index], parts[index]
        figures = result.designs[0].blocks[member.name]
        times = [
            f"{words} {wording.quantity(figures[key], 1)}"
            for key, words in _TIMES.items()
            if figures.get(key) and key not in columns.resources
        ]
        words = "\n".join([member.block.describe(row[member.cells]), *times])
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


def _metric_lines(result: Result, design: Evaluation) -> Iterator[tuple[str, str, str]]:
    problem, metrics, columns = result.problem, design.metrics, result.problem.goals.columns
    for name in columns.probabilities:
        down, time = metrics[complement_of(name)], problem.spec.mission_time
        measure, facts = BUILT_IN[name.rpartition(".")[2]].measure, [wording.nines(down)]
        if measure.over_mission:
            facts += [f"over {wording.span(time)}"] if time else []
        elif not (measure.graded or problem.system.is_score(result.rows[0].tolist())):
            facts.append(wording.downtime(down))
        yield name, wording.metric(name, metrics), ", ".join(facts)
        yield complement_of(name), wording.metric(complement_of(name), metrics), ""
    for name in columns.shown:
        if name not in columns.probabilities:
            dimension = columns.dimensions.get(name, 0)
            yield name, wording.metric(name, metrics, 3, dimension), _also(metrics[name], dimension)


def _also(value: float, dimension: float) -> str:
    """A time in hours, as files and JSON have it, or a rate for each year."""
    if dimension == 1 and 24 < value < np.inf:
        return f"{value:,.0f} h"
    return f"{value * wording.HOURS_A_YEAR:.3g} a year" if dimension == -1 else ""


def _show_many(result: Result) -> None:
    problem, goals = result.problem, result.problem.goals
    count = len(result.rows)
    shown = np.unique(np.linspace(0, count - 1, min(count, _MOST_DESIGNS)).round().astype(int))
    names = goals.named
    system, dimensions = problem.system, goals.columns.dimensions
    members = system.named if len(system.named) <= _MOST_DESCRIBED else []
    designs = evaluations(problem, result.rows[shown], result.values[shown])
    figures = zip(*(_told_apart(n, designs, dimensions.get(n, 0)) for n in names), strict=True)
    lines = []
    for index, design, own in zip(shown.tolist(), designs, figures, strict=True):
        row, line = result.rows[index].tolist(), [str(index + 1), *own]
        if result.task == "evaluate":
            line.append("yes" if design.feasible else "no")
        line += [each.partition(" = ")[2] for each in system.spelt(row)]
        lines.append(line + [one_line(m.block.describe(row[m.cells])) for m in members])
    header = ["#", *names, *["feasible"] * (result.task == "evaluate")]
    header += [*(decision.name for decision in system.own), *(member.name for member in members)]
    say()
    show_table(
        header, lines, right=[0, *(i + 1 for i, n in enumerate(names) if not probability_of(n))]
    )
    if len(shown) < count or not members:
        some = f"{len(shown)} of {count:,} designs, evenly spaced. " * (len(shown) < count)
        say(f"{some}--out designs.csv writes every design in full.", "dim")


def _told_apart(name: str, designs: list[Evaluation], dimension: float) -> list[str]:
    """A metric of each design, with up to two more digits where neighbours would look alike."""
    choices = ([wording.metric(name, d.metrics, n, dimension) for d in designs] for n in (3, 4, 5))
    return max(choices, key=lambda texts: len(set(texts)))


def _show_curves(result: Result) -> None:
    names = [name for name in COMPLEMENTS if name in result.curves[0]]
    many = len(result.curves) > 1
    lines = [
        [str(number)] * many
        + [f"{wording.amount(hours)} h"]
        + [wording.probability(curves[name][k], curves[COMPLEMENTS[name]][k]) for name in names]
        for number, curves in enumerate(result.curves[:_MOST_DESIGNS], start=1)
        for k, hours in enumerate(curves["time"])
    ]
    say()
    header = ["#"] * many + ["time", *(f"{name[0].upper()}(t)" for name in names)]
    show_table(header, lines, right=range(1 + many))


def _show_nearest(result: Result) -> None:
    if result.relaxations:
        lines = []
        for limit, metrics, alone in result.relaxations:
            needed = wording.attainable(limit, metrics) if metrics and not limit.is_rule else ""
            if limit.is_rule:
                lines.append(
                    (str(limit), "dropped" if alone else "dropping it alone is not enough")
                )
            elif alone:
                lines.append((str(limit), f"{limit.spelt or limit.metric} {limit.side} {needed}"))
            else:
                beyond = metrics and wording.slack(limit, metrics).startswith("broken")
                best = f"; with no other limit the best is {needed}" if beyond else ""
                lines.append((str(limit), f"no change to this limit alone is enough{best}"))
        say()
        show_table(["limit", "would have to be"], lines)
    if result.nearest is not None:
        say("\nThe design that comes closest:", "bold")
        _show_design(result.nearest)
