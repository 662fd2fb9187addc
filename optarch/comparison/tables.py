"""The ranked tables in words, and as Markdown and LaTeX."""

import math
import re
from collections.abc import Iterator
from statistics import multimode
from typing import NamedTuple

from optarch.comparison.contests import Contest, Findings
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


class RankedTable(NamedTuple):
    title: str
    caption: str
    header: list[str]
    rows: list[list[str]]


def tables(findings: Findings) -> list[RankedTable]:
    """One for each contest, then one for each ranking across problems."""
    every = [
        *map(_problem_table, findings.contests),
        *(_ranking_table(ranking, findings) for ranking in findings.rankings),
    ]
    return [
        RankedTable(
            printable(title), printable(caption), header, [list(map(printable, r)) for r in rows]
        )
        for title, caption, header, rows in every
    ]


def footnotes(findings: Findings, notes: list[str]) -> list[str]:
    fronts = any(contest.task == "front" for contest in findings.contests)
    key = (
        "Figures are medians over the runs, but for hits (with a 95% interval) and feasible; "
        "a dash means that half of the runs or more have none. To hit: evaluations. "
        + "HV: hypervolume ratio. Points: the share of the reference front's. "
        * fronts
        + "p: Mann-Whitney's permutation test on the gaps against the first method, with Holm's "
        f"correction over all pairs, starred at {LEVEL}. A: the chance to beat a run of the first "
        "method."
    )
    return [printable(note) for note in (key, *notes)]


def percent(share: float) -> str:
    if math.isinf(share):
        return "-"
    value = 100 * share
    return f"{value:,.0f}%" if 100 <= value < 1e9 else f"{value:.3g}%"


def _share(share: float) -> str:
    """Whole percents, but never 0% for some or 100% for less than all."""
    return "<1%" if 0 < share < 0.01 else ">99%" if 0.99 < share < 1 else f"{share:.0%}"


def _number(value: float | None, style: str) -> str:
    return "-" if value is None or math.isinf(value) else format(value, style)


def p_value(p: float) -> str:
    return "<0.001" if p < 0.001 else f"{p:.2g}"


def _problem_table(contest: Contest) -> RankedTable:
    reference, front = contest.reference, contest.task == "front"
    first = contest.scores[contest.summaries[0].method][0]
    value = "" if front or first.reference is None else f", {first.metric} {first.reference:.7g}"
    counts = sorted({summary.runs for summary in contest.summaries})
    runs = " to ".join(map(str, dict.fromkeys([counts[0], counts[-1]])))
    target = reference.subject.target
    hit = f"a gap of {percent(target)} or less" if target else "all of it"
    box, budget = contest.conditions
    caption = (
        f"{box.capitalize()} box: {runs} run{'s' * (counts[-1] > 1)} of {budget:,} evaluations"
    )
    caption += f"{_block_evaluations(contest)}. "
    caption += f"Reference: {reference.label}{value}."
    caption += f" A hit is {hit}." * bool(target or front)
    quality = ["HV", "IGD+", "points"] if front else ["gap"]
    header = ["rank", "method", "hits", *quality, "to hit", "feasible", "CPU s", "p", "A"]
    against = {pair.second: pair for pair in contest.pairs if [pair.first] == contest.ranked[:1]}
    rows = [list(_cells(summary, against.get(summary.method))) for summary in contest.summaries]
    if front:  # to fit 80 columns, leave out what says nothing
        for title, dull, words in _DULL:
            column = header.index(title)
            if all(row[column] == dull for row in rows):
                caption += words
                for cells in (header, *rows):
                    del cells[column]
    return RankedTable(contest.name, caption, header, rows)


def _block_evaluations(contest: Contest) -> str:
    """The methods' medians: the commonest, and then each that differs."""
    counts = {s.method: s.median_block_evaluations for s in contest.summaries}
    known = {method: count for method, count in counts.items() if count is not None}
    if not known:
        return ""
    usual = min(multimode(known.values()))
    others = ", ".join(f"{name} {count:,.0f}" for name, count in known.items() if count != usual)
    return f", and {usual:,.0f} of single blocks" + f" ({others})" * bool(others)


def _cells(summary: Summary, pair: Pair | None) -> Iterator[str]:
    yield from (str(summary.rank or "ref"), summary.method)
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
    kind = "fronts" if ranking.task == "front" else "problems"
    return f"Across {len(ranking.problems)} {kind}"


def ranking_conditions(ranking: Ranking) -> str:
    return f"{ranking.box.capitalize()} box, {ranking.budget:,} evaluations."


def ranking_test(ranking: Ranking) -> str:
    test = "Sign test" if len(ranking.mean_ranks) == 2 else "Friedman test"
    p = p_value(ranking.p)
    told = f"{test}: p {p.replace('<', '< ') if '<' in p else f'= {p}'}."
    if ranking.too_few:
        return f"{told} The problems are too few to tell the methods apart."
    if ranking.p > LEVEL:
        return f"{told} The methods are not told apart."
    if len(ranking.mean_ranks) == 2:
        return f"{told} The two methods differ."
    return f"{told} Mean ranks {ranking.critical_difference:.2f} apart differ (Nemenyi)."


def _ranking_table(ranking: Ranking, findings: Findings) -> RankedTable:
    same = ranking.task, (ranking.box, ranking.budget)
    summaries = [
        s for c in findings.contests if (c.task, c.conditions) == same for s in c.summaries
    ]
    ranks, rows = list(ranking.mean_ranks.values()), []
    for method, rank in ranking.mean_ranks.items():
        own = [summary for summary in summaries if summary.method == method]
        hits = _share(math.fsum(summary.hit_rate for summary in own) / len(own))
        firsts = sum(summary.rank == 1 for summary in own)
        seconds = f"{math.fsum(summary.median_seconds for summary in own) / len(own):.2f}"
        rows.append([str(ranks.index(rank) + 1), method, f"{rank:.2f}", str(firsts), hits, seconds])
    header = ["rank", "method", "mean rank", "times first", "mean hits", "mean CPU s"]
    return RankedTable(
        ranking_title(ranking),
        f"{ranking_conditions(ranking)} {ranking_test(ranking)}",
        header,
        rows,
    )


def markdown(findings: Findings, notes: list[str]) -> str:
    def text(words: str) -> str:
        return re.sub(r"[\\`*_\[\]<>|~&$#]", r"\\\g<0>", words)

    def line(cells: list[str]) -> str:
        return f"| {' | '.join(map(text, cells))} |"

    parts = []
    for title, caption, header, rows in tables(findings):
        rule = ["---" if index == METHOD_COLUMN else "--:" for index in range(len(header))]
        body = "\n".join(map(line, [header, rule, *rows]))
        parts += [f"## {text(title)}", text(caption), body]
    return "\n\n".join([*parts, *map(text, footnotes(findings, notes))]) + "\n"


def latex(findings: Findings, notes: list[str]) -> str:
    def text(words: str) -> str:
        return re.sub("-(?=-)", "-{}", "".join(_LATEX.get(sign, sign) for sign in words))

    def line(cells: list[str]) -> str:
        return " & ".join(map(text, cells)) + r" \\"

    lines = [r"% Needs \usepackage{booktabs}."]
    for title, caption, header, rows in tables(findings):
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
    return "\n".join(lines) + "\n" + "\n\n".join(map(text, footnotes(findings, notes))) + "\n"
