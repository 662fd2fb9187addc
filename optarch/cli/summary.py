"""A result as a person reads it in the terminal."""

from collections.abc import Iterator

import numpy as np

from optarch.cli.terminal import say, show_table
from optarch.measures.probabilities import COMPLEMENTS
from optarch.problem.metrics import MEASURE_OF
from optarch.results import wording
from optarch.results.evaluation import Evaluation, evaluations
from optarch.results.export import one_line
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
    if problem.goals.constraints:
        say()
        lines = [(str(c), wording.slack(c, design.metrics)) for c in problem.goals.constraints]
        show_table(["limit", "slack"], lines)
    if not problem.goals.works(result.values)[0]:
        say("\nThis design can never work, so it is infeasible.", "red")
    for name, figures in design.blocks.items():
        if isinstance(modules := figures.get("modules"), dict):
            _show_modules(name, modules)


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
    parts, totals, row = system.breakdown(result.rows)[0], result.values[0], result.rows[0].tolist()
    first, shown = columns.log_losses.start, list(range(len(parts)))
    if len(shown) > _MOST_BLOCKS:
        shown = np.argsort(-parts[:, first], kind="stable")[: _MOST_BLOCKS // 2].tolist()
    lines = []
    for index in shown:
        member, own = system.members[index], parts[index]
        figures = result.designs[0].blocks[member.name]
        times = [
            f"{w} {wording.span(figures[key])}" for key, w in _TIMES.items() if figures.get(key)
        ]
        words = "\n".join([member.block.describe(row[member.cells]), *times])
        failures = [wording.share(own[c], totals[c]) for c in range(first, columns.additive)]
        spend = [
            f"{wording.amount(own[c])} ({wording.share(own[c], totals[c])})" if own[c] else "0"
            for c in range(first)
        ]
        lines.append([member.name, words, *failures, *spend])
    failing = (
        ["failures"] if len(columns.measures) == 1 else [COMPLEMENTS[m] for m in columns.measures]
    )
    header = ["block", "design", *failing, *columns.resources]
    show_table(header, lines, right=range(2, len(header)))
    if len(shown) < len(parts):
        say(f"These {len(shown)} of {len(parts):,} blocks fail most; --out writes them all.", "dim")


def _metric_lines(result: Result, design: Evaluation) -> Iterator[tuple[str, str, str]]:
    problem, metrics = result.problem, design.metrics
    for name in problem.goals.columns.measures:
        down, time = metrics[COMPLEMENTS[name]], problem.spec.mission_time
        facts = [wording.nines(down)]
        if name == "availability" and not problem.system.is_score(result.rows[0].tolist()):
            facts.append(wording.downtime(down))
        if name == "reliability" and time:
            facts.append(f"over {wording.span(time)}")
        yield name, wording.metric(name, metrics), ", ".join(facts)
        yield COMPLEMENTS[name], wording.metric(COMPLEMENTS[name], metrics), ""
    for other in (*problem.goals.columns.resources, *problem.goals.columns.own):
        yield other, wording.metric(other, metrics), ""


def _show_many(result: Result) -> None:
    problem, goals = result.problem, result.problem.goals
    count = len(result.rows)
    shown = np.unique(np.linspace(0, count - 1, min(count, _MOST_DESIGNS)).round().astype(int))
    names = goals.named
    members = problem.system.members if len(problem.system.members) <= _MOST_DESCRIBED else []
    designs = evaluations(problem, result.rows[shown], result.values[shown])
    figures = zip(*(_told_apart(name, designs) for name in names), strict=True)
    lines = []
    for index, design, own in zip(shown.tolist(), designs, figures, strict=True):
        row, line = result.rows[index].tolist(), [str(index + 1), *own]
        if result.task == "evaluate":
            line.append("yes" if design.feasible else "no")
        lines.append(line + [one_line(m.block.describe(row[m.cells])) for m in members])
    header = ["#", *names, *["feasible"] * (result.task == "evaluate"), *(m.name for m in members)]
    say()
    show_table(
        header, lines, right=[0, *(i + 1 for i, n in enumerate(names) if n not in MEASURE_OF)]
    )
    if len(shown) < count or not members:
        some = f"{len(shown)} of {count:,} designs, evenly spaced. " * (len(shown) < count)
        say(f"{some}--out designs.csv writes every design in full.", "dim")


def _told_apart(name: str, designs: list[Evaluation]) -> list[str]:
    """A metric of each design, with up to two more digits where neighbours would look alike."""
    choices = ([wording.metric(name, d.metrics, digits) for d in designs] for digits in (3, 4, 5))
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
            needed = wording.attainable(limit, metrics) if metrics else ""
            if alone:
                lines.append((str(limit), f"{limit.metric} {limit.side} {needed}"))
            else:
                beyond = metrics and wording.slack(limit, metrics).startswith("broken")
                best = f"; with no other limit the best is {needed}" if beyond else ""
                lines.append((str(limit), f"no change to this limit alone is enough{best}"))
        say()
        show_table(["limit", "would have to be"], lines)
    if result.nearest is not None:
        say("\nThe design that comes closest:", "bold")
        _show_design(result.nearest)
