"""The analyses as plain tables and values, for data frames, spreadsheets and JSON."""

import math
from typing import Any

from optarch.results.export import Table, named_curve_table
from optarch.review import doubts, phrases, verdict
from optarch.review.designs import Candidate
from optarch.review.findings import Findings
from optarch.review.importance import Importance
from optarch.review.tornado import Swing


def summary(findings: Findings) -> Table:
    rows = [["status", verdict.claim(findings)]]
    for name, design in findings.designs.items():
        numbers = [f"design {at + 1} of the front" for at in design.places_in(findings.front)]
        names = phrases.metric_names(findings.problem.goals)
        goals = findings.problem.goals
        figures = [f"{phrases.as_asked(goals, m)} {phrases.value(m, design)}" for m in names]
        rows.append([name, ", ".join([*numbers, *figures, phrases.standing(design)])])
    rows += (["why", str(point)] for point in verdict.why(findings))
    rows += (["how sure", str(point)] for point in doubts.how_sure(findings))
    return ["topic", "finding"], rows


def curves(findings: Findings) -> Table:
    return named_curve_table(findings.curves.by_design)


def steps(findings: Findings) -> Table:
    metrics = list(findings.subject.metrics) if findings.subject else []
    rows = [
        [
            step.position + 1,
            *step.design.metrics.values(),
            "; ".join(f"{block}: {before} -> {after}" for block, before, after in step.changes),
        ]
        for step in findings.steps
    ]
    return _unique(["design", *metrics, "changes"]), rows


def importance(findings: Findings) -> Table:
    header = [*Importance._fields[:-1], *findings.problem.spec.resources]
    return _unique(header), [[*each[:-1], *each.spend.values()] for each in findings.importance]


def limits(findings: Findings) -> Table:
    """Each limit, with the metrics of the best design once it is eased."""
    header, rows = ["constraint", "value", "binds", "eased", "proved"], []
    if best := findings.designs.get("recommended"):
        header += [f"eased_{name}" for name in best.metrics]
        for limit, binds, eased, bought, proved in findings.limits:
            after = (bought or best).metrics.values()
            value, looser = best.metrics.get(limit.metric), str(eased) if eased else "dropped"
            rows.append([str(limit), value, binds, looser, proved, *after])
    return header, rows


def tornado(findings: Findings) -> Table:
    return list(Swing._fields), [list(swing) for swing in findings.tornado.swings]


def intervals(findings: Findings) -> Table:
    found = findings.spread.intervals if findings.spread else []
    return ["design", "measure", "nominal", "low", "median", "high"], list(map(list, found))


def cuts(findings: Findings) -> Table:
    found = findings.structures.cuts
    rows = [[" + ".join(blocks), chance] for blocks, chance in found.cuts] if found else []
    return ["cut", "probability"], rows


def sweeps(findings: Findings) -> Table:
    """`changes` is what the best design there has instead: empty if nothing, None if unknown."""
    rows = []
    for each in findings.sweeps:
        for value, figure, feasible, better in each.points:
            changes = None if better is None else verdict.changed(better)
            rows.append([each.parameter, value, each.metric, figure, feasible, changes])
    return ["parameter", "value", "measure", "figure", "feasible", "changes"], rows


def uncertainty(findings: Findings) -> dict[str, Any] | None:
    if (spread := findings.spread) is None:
        return None
    constraints, stable = map(str, findings.problem.goals.constraints), findings.stability
    return {
        "error_factor": findings.error_factor,
        "draws": spread.draws,
        "intervals": records(intervals(findings)),
        "feasible": spread.feasible,
        "constraints": dict(zip(constraints, spread.holds, strict=True)),
        "solves": stable.draws if stable else 0,
        "stays_best": stable and stable.stays_best,
        "regret": stable and stable.regret,
    }


def document(findings: Findings) -> dict[str, Any]:
    """The JSON of `solve`, and the analyses."""
    designs, front = findings.designs, findings.front
    best, today = designs.get("recommended"), designs.get("today")
    changes = best.changes_from(today) if best and today else []
    return findings.best.to_dict() | {
        "notes": findings.notes + findings.front_notes,
        "summary": list(map(str, [*verdict.why(findings), *doubts.how_sure(findings)])),
        "confident": _confident(findings),
        "knee": _told(designs.get("knee")),
        "today": _told(today),
        "changes": [change._asdict() for change in changes],
        "front": {
            "objectives": list(map(str, front.problem.goals.objectives)),
            "status": front.status,
            "size": len(front.rows),
        },
        "steps": records(steps(findings)),
        "importance": records(importance(findings)),
        "binding": records(limits(findings)),
        "tornado": records(tornado(findings)),
        "uncertainty": uncertainty(findings),
        "cuts": findings.structures.cuts and findings.structures.cuts.to_dict()["cuts"],
        "sweeps": records(sweeps(findings)),
        "curves": findings.curves.by_design,
    }


def _confident(findings: Findings) -> dict[str, Any] | None:
    if (told := _told(findings.designs.get("confident"))) is None or findings.spread is None:
        return None
    return told | {"confidence": findings.spread.feasible["confident"]}


def _told(design: Candidate | None) -> dict[str, Any] | None:
    return design.evaluation.to_dict() if design else None


def records(table: Table) -> list[dict[str, Any]]:
    """Ready for JSON, which has only null for an infinite figure."""
    header, rows = table
    return [
        {
            key: None if isinstance(cell, float) and not math.isfinite(cell) else cell
            for key, cell in zip(header, row, strict=True)
        }
        for row in rows
    ]


def _unique(header: list[str]) -> list[str]:
    """A resource may have the name of one of our columns."""
    names: list[str] = []
    for name in header:
        while name in names:
            name += "_"
        names.append(name)
    return names
