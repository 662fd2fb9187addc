"""A result as a person reads it in the terminal."""

from optarch.cli.summary_design import show_design, show_near_tie
from optarch.cli.summary_front import MOST_DESIGNS, show_many
from optarch.cli.terminal import say, show_table
from optarch.measures.probabilities import COMPLEMENTS
from optarch.results import wording
from optarch.results.result import Result


def show_result(result: Result) -> None:
    if result.problem.name:
        say(result.problem.name, "bold")
    if result.task != "evaluate":
        say(_verdict(result), {"optimal": "green", "feasible": "yellow"}.get(result.status, "red"))
        say(f"Aim: {', '.join(map(str, result.problem.goals.objectives))}")
    if not len(result.rows):
        _show_nearest(result)
    elif len(result.rows) > 1:
        show_many(result)
    else:
        show_design(result, result.notes)
        show_near_tie(result)
    if result.curves:
        _show_curves(result)
    if result.notes:
        say()
    for number, note in enumerate(result.notes, start=1):
        say(f"Note {number}: {note}" if len(result.notes) > 1 else f"Note: {note}", "dim")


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


def _show_curves(result: Result) -> None:
    names = [name for name in COMPLEMENTS if name in result.curves[0]]
    many = len(result.curves) > 1
    lines = [
        [str(number)] * many
        + [f"{wording.amount(hours)} h"]
        + [wording.probability(curves[name][k], curves[COMPLEMENTS[name]][k]) for name in names]
        for number, curves in enumerate(result.curves[:MOST_DESIGNS], start=1)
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
        show_design(result.nearest, result.notes)
