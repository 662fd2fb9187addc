"""Figures of a study. Each method keeps one colour and one marker in all of them."""

import math
from collections.abc import Callable, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from optarch.comparison.contests import Contest, Findings, rankings_of
from optarch.comparison.panels import (
    GapScale,
    NothingToDrawError,
    add_legend,
    method_style,
    new_panels,
    short_label,
)
from optarch.comparison.statistics import Ranking
from optarch.comparison.study import checkpoints
from optarch.comparison.study_file import as_list
from optarch.comparison.tables import percent, ranking_conditions, ranking_test, ranking_title
from optarch.numerics.arrays import Floats
from optarch.outputs.figures import PALETTE, new_figure, plain_log_axis, print_style
from optarch.specs.fields import one_of

_GAP = {"solve": "gap", "front": "hypervolume gap"}


def plot_comparison(findings: Findings, kind: str, problems: Sequence[str] | None) -> Figure:
    known = list(dict.fromkeys(contest.name for contest in findings.contests))
    names = [one_of(known, "problem", name) for name in as_list(problems)] or known
    chosen = [contest for name in names for contest in findings.contests if contest.name == name]
    with print_style():
        return KINDS[one_of(KINDS, "kind of plot", kind)](findings, chosen)


def _searchers(findings: Findings, contest: Contest) -> list[tuple[int, str]]:
    """The methods that evaluate designs, which the exact engine does not, with their numbers."""
    searched = {name for name, runs in contest.runs.items() if any(r.evaluations for r in runs)}
    return [(index, name) for index, name in enumerate(findings.methods) if name in searched]


def _quartiles(gaps: Floats) -> Floats:
    """Along the first axis. The outer two are not interpolated, since a gap may be infinite."""
    first = np.quantile(gaps, 0.25, axis=0, method="lower")
    third = np.quantile(gaps, 0.75, axis=0, method="higher")
    return np.array([first, np.median(gaps, axis=0), third])


def _at_largest_budget(contests: list[Contest]) -> list[Contest]:
    """A course over time is drawn once for each box."""
    largest = max(contest.conditions.budget for contest in contests)
    return [contest for contest in contests if contest.conditions.budget == largest]


def _convergence(findings: Findings, contests: list[Contest]) -> Figure:
    (figure, panels), drawn = new_panels(_at_largest_budget(contests)), set()
    for panel, contest in panels:
        times, bands = checkpoints(contest.conditions.budget), {}
        for index, name in _searchers(findings, contest):
            gaps = [contest.reference.gaps(run, times) for run in contest.runs[name]]
            bands[index] = _quartiles(np.array(gaps))
            drawn.add(name)
        scale = GapScale(np.array(list(bands.values())))
        for index, band in bands.items():
            (low, middle, high), style = scale(band), method_style(index)
            panel.fill_between(times, low, high, color=style["color"], alpha=0.12, linewidth=0)
            panel.plot(times, middle, **style, markevery=(index % min(8, len(times)), 8))
        scale.mark(panel.yaxis, _GAP[contest.task])
        plain_log_axis(panel.xaxis)
        panel.set_xlabel("evaluations")
    add_legend(figure, findings, drawn, "median over the runs, with the middle half shaded")
    return figure


def _run_lengths(findings: Findings, contests: list[Contest]) -> Figure:
    (figure, panels), drawn = new_panels(_at_largest_budget(contests)), set()
    for panel, contest in panels:
        budget = contest.conditions.budget
        lengths = {
            (index, name): sorted(
                filter(None, (s.evaluations_to_target for s in contest.scores[name]))
            )
            for index, name in _searchers(findings, contest)
        }
        start = min([budget / 5, *(own[0] for own in lengths.values() if own)]) / 2
        for (index, name), own in lengths.items():
            shares = np.array([*range(len(own) + 1), len(own)]) / len(contest.runs[name])
            marked = [1 + len(own) // 2, -1]
            panel.step(
                [start, *own, budget], shares, where="post", markevery=marked, **method_style(index)
            )
            drawn.add(name)
        if not any(lengths.values()):
            panel.text(0.5, 0.5, "no run hit the target", ha="center", transform=panel.transAxes)
        target = contest.reference.subject.target
        within = f"within {percent(target)}" if target else "that hit"
        plain_log_axis(panel.xaxis)
        panel.yaxis.set_major_formatter(PercentFormatter(1))
        panel.set(xlabel="evaluations", ylabel=f"runs {within}", ylim=(-0.04, 1.04))
    add_legend(figure, findings, drawn, "")
    return figure


def _boxes(findings: Findings, contests: list[Contest]) -> Figure:
    figure, panels = new_panels(contests, 1.55 + 0.2 * max(len(c.runs) for c in contests))
    for panel, contest in panels:
        names = [summary.method for summary in contest.summaries]
        gaps = [np.array([each.gap for each in contest.scores[name]]) for name in names]
        scale = GapScale(np.concatenate(gaps), most_ticks=4)  # Side by side, labels need room.
        for place, (name, own) in enumerate(zip(names, gaps, strict=True)):
            colour = method_style(findings.methods.index(name))["color"]
            (first, middle, third), dots = scale(_quartiles(own)), scale(own)
            panel.hlines(place, dots.min(), dots.max(), color=colour, linewidth=0.8)
            panel.barh(place, third - first, 0.64, first, color=(colour, 0.25), edgecolor=colour)
            panel.vlines(middle, place - 0.32, place + 0.32, color=colour, linewidth=2.2)
            spread = np.linspace(-0.2, 0.2, len(own) + 2)[1:-1]
            panel.scatter(dots, place + spread, s=5, color=colour, linewidths=0)
        panel.set_yticks(range(len(names)), map(short_label, names))
        panel.set_ylim(len(names) - 0.5, -0.5)
        panel.grid(axis="y", visible=False)
        panel.tick_params(axis="x", labelsize=8)
        scale.mark(panel.xaxis, f"final {_GAP[contest.task]}")
    return figure


def _ranks(findings: Findings, contests: list[Contest]) -> Figure:
    rankings = rankings_of(contests)
    if not rankings:
        cause = "ranks need two methods, and two problems of one task"
        raise NothingToDrawError(cause, "Add some, or plot the boxes.")
    tallest = max(len(ranking.mean_ranks) for ranking in rankings)
    figure, axes = new_figure(len(rankings), 1, (7, len(rankings) * (1.7 + 0.15 * tallest)))
    for panel, ranking in zip(axes, rankings, strict=True):
        _draw_ranking(panel, ranking)
    return figure


def _draw_ranking(panel: Axes, ranking: Ranking) -> None:
    """A critical-difference diagram: a bar joins the methods that are not told apart."""
    ranks, groups = list(ranking.mean_ranks.values()), ranking.groups
    count, top = len(ranks), 0.45 * len(groups) + 0.8
    for level, (first, last) in enumerate(groups, 1):
        panel.hlines(
            0.45 * level, ranks[first] - 0.04, ranks[last] + 0.04, "black", lw=2.5, zorder=3
        )
    for place, (name, rank) in enumerate(ranking.mean_ranks.items()):
        left = place < count / 2
        depth, edge = top + min(place, count - 1 - place), 0.8 if left else count + 0.2
        panel.plot([rank, rank, edge], [0, depth, depth], color=PALETTE[0], linewidth=0.9)
        words = (
            f"{short_label(name)} ({rank:.2f}) " if left else f" ({rank:.2f}) {short_label(name)}"
        )
        panel.text(edge, depth, words, ha="right" if left else "left", va="center")
    panel.set(xlim=(0.8, count + 0.2), ylim=(top + math.ceil(count / 2) - 0.5, 0), yticks=[])
    panel.set_xticks(range(1, count + 1))
    panel.xaxis.tick_top()
    panel.spines[["left", "bottom"]].set_visible(False)
    panel.spines["top"].set_visible(True)
    panel.grid(visible=False)
    title = f"{ranking_title(ranking)}: mean ranks. A bar joins those not told apart."
    panel.set_title(
        f"{title}\n{ranking_conditions(ranking)}\n{ranking_test(ranking)}",
        fontsize=9.5,
        loc="center",
    )


def _operators(findings: Findings, contests: list[Contest]) -> Figure:
    contests = _at_largest_budget(contests)
    conditions = contests[-1].conditions
    contests = [contest for contest in contests if contest.conditions == conditions]
    times = np.linspace(0, conditions.budget, 101)
    courses: dict[tuple[str, str], dict[str, list[Floats]]] = {}
    for run in (run for contest in contests for own in contest.runs.values() for run in own):
        for family, operators in run.operators.items():
            for name, chances in operators.items():
                course = np.interp(times, run.operator_times, chances)
                courses.setdefault((run.method, family), {}).setdefault(name, []).append(course)
    if not courses:
        raise NothingToDrawError("no method here configures itself", "Add selfcga to the methods.")
    keys = sorted(courses, key=lambda key: findings.methods.index(key[0]))
    columns, rows = min(3, len(keys)), math.ceil(len(keys) / 3)
    figure, axes = new_figure(rows, columns, (max(7, 3.9 * columns), 3 * rows + 0.4))
    for spare in axes[len(keys) :]:
        spare.remove()
    for panel, key in zip(axes, keys, strict=False):
        lines = [
            panel.plot(
                times, np.mean(own, axis=0), **method_style(index), markevery=(3 * index % 20, 20)
            )[0]
            for index, own in enumerate(courses[key].values())
        ]
        panel.set(
            title=": ".join(map(short_label, key)), xlabel="evaluations", ylabel="probability"
        )
        panel.set_ylim(0, 1.4 * panel.get_ylim()[1])
        panel.locator_params(axis="x", nbins=4)
        panel.legend(
            lines, list(map(short_label, courses[key])), ncols=2, loc="upper left", fontsize=8
        )
    where = short_label(contests[0].name, 50) if len(contests) == 1 else f"{len(contests)} problems"
    figure.suptitle(f"Mean over the runs on {where}: {conditions}", x=0.01, ha="left")
    return figure


KINDS: dict[str, Callable[[Findings, list[Contest]], Figure]] = {
    "convergence": _convergence,
    "run-lengths": _run_lengths,
    "boxes": _boxes,
    "ranks": _ranks,
    "operators": _operators,
}
