"""The ranked tables in words, and as Markdown and LaTeX."""

import math
import re
from collections.abc import Iterator
from typing import NamedTuple

from optarch.comparison.result import Comparison, Contest
from optarch.comparison.scores import Summary
from optarch.comparison.statistics import LEVEL, Pair, Ranking
from optarch.outputs.text import printable

METHOD_COLUMN = 1
"""It alone is aligned to the left."""

_DULL = (("to hit", "-", ""), ("feasible", "100%", " Every run found feasible designs."))
_LATEX = {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "`": r"\textasciigrave{}",
    **{sign: f"\\{sign}" for sign in "&%$#_{}"},
}


class Table(NamedTuple):
    title: str
    caption: str
    header: list[str]
    rows: list[list[str]]


def tables(comparison: Comparison) -> list[Table]:
    """One for each problem, then one for each task that has several problems."""
    every = [
        *(_problem_table(contest, comparison.study.budget) for contest in comparison.contests),
        *(_ranking_table(ranking, comparison) for ranking in comparison.rankings),
    ]
    return [
        Table(printable(title), printable(caption), header, [list(map(printable, r)) for r in rows])
        for title, caption, header, rows in every
    ]


def footnotes(comparison: Comparison) -> list[str]:
    fronts = any(contest.task == "front" for contest in comparison.contests)
    key = (
        "Figures are medians over the runs, but for hits (with a 95% interval) and feasible; "
        "a dash means that half of the runs or more have none. To hit: evaluations. "
        + "HV: hypervolume ratio. Points: the share of the reference front's. "
        * fronts
        + "p: Mann-Whitney on the gaps against the first method, with Holm's correction over all "
        f"pairs, starred at {LEVEL}. A: the chance to beat a run of the first method."
    )
    return [printable(note) for note in (key, *comparison.notes)]


def percent(share: float) -> str:
    if math.isinf(share):
        return "-"
    value = 100 * share
    return f"{value:,.0f}%" if 100 <= value < 1e6 else f"{value:.3g}%"


def _share(share: float) -> str:
    """Whole percents, but never 0% for some or 100% for less than all."""
    return "<1%" if 0 < share < 0.01 else ">99%" if 0.99 < share < 1 else f"{share:.0%}"


def _number(value: float | None, style: str) -> str:
    return "-" if value is None or math.isinf(value) else format(value, style)


def p_value(p: float) -> str:
    return "<0.001" if p < 0.001 else f"{p:.2g}"


def _problem_table(contest: Contest, budget: int) -> Table:
    reference, front = contest.reference, contest.task == "front"
    first = contest.scores[contest.summaries[0].method][0]
    value = "" if front or first.reference is None else f", {first.metric} {first.reference:.7g}"
    counts = sorted({summary.runs for summary in contest.summaries})
    runs = " to ".join(map(str, dict.fromkeys([counts[0], counts[-1]])))
    target = reference.subject.target
    hit = f"a gap of {percent(target)} or less" if target else "all of it"
    caption = f"{runs} run{'s' * (counts[-1] > 1)} of {budget:,} evaluations. "
    caption += f"Reference: {reference.label}{value}."
    caption += f" A hit is {hit}." * bool(target or front)
    quality = ["HV", "IGD+", "points"] if front else ["gap"]
    header = ["rank", "method", "hits", *quality, "to hit", "feasible", "CPU s", "p", "A"]
    against = {pair.second: pair for pair in contest.pairs if pair.first == first.method}
    rows = [list(_cells(summary, against.get(summary.method))) for summary in contest.summaries]
    if front:  # to fit 80 columns, leave out what says nothing
        for title, dull, words in _DULL:
            column = header.index(title)
            if all(row[column] == dull for row in rows):
                caption += words
                for cells in (header, *rows):
                    del cells[column]
    return Table(contest.name, caption, header, rows)


def _cells(summary: Summary, pair: Pair | None) -> Iterator[str]:
    yield from (str(summary.rank), summary.method)
    interval = f"{100 * summary.hit_rate_low:.0f}-{100 * summary.hit_rate_high:.0f}"
    yield f"{_share(summary.hit_rate)} ({interval})"
    if summary.median_hypervolume_ratio is None:
        yield percent(summary.median_gap)
    else:
        yield f"{math.floor(summary.median_hypervolume_ratio * 1e4 + 1e-6) / 1e4:.4f}"
        yield _number(summary.median_igd_plus, ".2g")
        yield _share(summary.median_front_share or 0)
    yield _number(summary.median_evaluations_to_target, ",.0f")
    yield from (_share(summary.feasible_rate), f"{summary.median_seconds:.2f}")
    if pair is None:
        yield from ("", "")
    else:
        too_few = pair.verdict == "too few runs"
        yield "too few" if too_few else p_value(pair.p_holm) + "*" * (pair.p_holm <= LEVEL)
        yield f"{1 - pair.effect:.2f}"


def ranking_title(ranking: Ranking) -> str:
    return f"Across {len(ranking.problems)} {'fronts' if ranking.task == 'front' else 'problems'}"


def ranking_test(ranking: Ranking) -> str:
    test = "Sign test" if len(ranking.mean_ranks) == 2 else "Friedman test"
    p = p_value(ranking.p)
    told = f"{test}: p {p.replace('<', '< ') if '<' in p else f'= {p}'}."
    if ranking.too_few:
        return f"{told} The problems are too few to tell the methods apart."
    if ranking.p > LEVEL:
        return f"{told} The methods are not told apart."
    return f"{told} Mean ranks {ranking.critical_difference:.2f} apart differ (Nemenyi)."


def _ranking_table(ranking: Ranking, comparison: Comparison) -> Table:
    summaries = [s for c in comparison.contests if c.task == ranking.task for s in c.summaries]
    ranks, rows = list(ranking.mean_ranks.values()), []
    for method, rank in ranking.mean_ranks.items():
        own = [summary for summary in summaries if summary.method == method]
        hits = _share(math.fsum(summary.hit_rate for summary in own) / len(own))
        firsts = sum(summary.rank == 1 for summary in own)
        seconds = f"{math.fsum(summary.median_seconds for summary in own) / len(own):.2f}"
        rows.append([str(ranks.index(rank) + 1), method, f"{rank:.2f}", str(firsts), hits, seconds])
    header = ["rank", "method", "mean rank", "times first", "mean hits", "mean CPU s"]
    return Table(ranking_title(ranking), ranking_test(ranking), header, rows)


def markdown(comparison: Comparison) -> str:
    def text(words: str) -> str:
        return re.sub(r"[\\`*_\[\]<>|~&$#]", r"\\\g<0>", words)

    def line(cells: list[str]) -> str:
        return f"| {' | '.join(map(text, cells))} |"

    parts = []
    for title, caption, header, rows in tables(comparison):
        rule = ["---" if index == METHOD_COLUMN else "--:" for index in range(len(header))]
        body = "\n".join(map(line, [header, rule, *rows]))
        parts += [f"## {text(title)}", text(caption), body]
    return "\n\n".join([*parts, *map(text, footnotes(comparison))]) + "\n"


def latex(comparison: Comparison) -> str:
    def text(words: str) -> str:
        return re.sub("-(?=-)", "-{}", "".join(_LATEX.get(sign, sign) for sign in words))

    def line(cells: list[str]) -> str:
        return " & ".join(map(text, cells)) + r" \\"

    lines = [r"% Needs \usepackage{booktabs}."]
    for title, caption, header, rows in tables(comparison):
        columns = "".join("l" if index == METHOD_COLUMN else "r" for index in range(len(header)))
        lines += [
            r"\begin{table}[htbp]",
            r"\centering\footnotesize\setlength{\tabcolsep}{4pt}",
            rf"\caption{{{text(title)}. {text(caption)}}}",
            rf"\begin{{tabular}}{{{columns}}}",
            r"\toprule",
            line(header),
            r"\midrule",
            *map(line, rows),
            r"\bottomrule",
            r"\end{tabular}",
            r"\end{table}",
            "",
        ]
    return "\n".join(lines) + "\n" + "\n\n".join(map(text, footnotes(comparison))) + "\n"
