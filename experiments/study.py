"""The studies in configs/, with stock pymoo, as the tables and plots of docs/comparing.md.

    python experiments/study.py FOLDER [--runs N] [--jobs N] [--write]

It takes about three hours of processor time, and resumes from what the folder holds.
"""

import argparse
from pathlib import Path

import yaml
from marked_tables import fill
from pandas import DataFrame
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.soo.nonconvex.ga import GA

import optarch

ROOT = Path(__file__).parent.parent
STUDIES = {"optima": ("study.yaml", GA()), "fronts": ("study-fronts.yaml", NSGA2())}


def run(name: str, folder: Path, runs: int | None, jobs: int) -> optarch.Comparison:
    file, stock = STUDIES[name]
    path = ROOT / "configs" / file
    methods = yaml.safe_load(path.read_text(encoding="utf-8"))["methods"]
    methods.append({"method": stock, "name": f"stock {type(stock).__name__}"})
    return optarch.compare(path, methods, runs, out=folder / name, figures="none", jobs=jobs)


def cell(row: dict) -> str:
    """The median hypervolume ratio, or the hits, with the median gap if that is not 0."""
    hits, gap = round(row["hit_rate"] * row["runs"]), 100 * row["median_gap"]
    if row["median_hypervolume_ratio"] is not None:
        text = f"{row['median_hypervolume_ratio']:.3f}"
    elif gap < 1e-7:
        text = str(hits)
    else:
        size = "none" if gap == float("inf") else f"+{gap:,.0f}%" if gap >= 10 else f"+{gap:.2g}%"
        text = f"{hits} ({size})"
    return f"**{text}**" if row["rank"] == 1 else text


def grid(summary: DataFrame, box: str) -> str:
    """A row a method, best first, and a column a problem, at the largest budget."""
    summary = summary[summary["box"] == box]
    shared = summary.groupby(["problem", "budget"])["rank"].rank()  # Ties share their mean rank.
    ranks = summary.assign(rank=shared).pivot_table(index="method", columns="budget", values="rank")
    last = summary[summary["budget"] == ranks.columns[-1]]
    last = last.assign(cell=[cell(row) for row in last.to_dict("records")])
    table = last.pivot(index="method", columns="problem", values="cell")[last["problem"].unique()]
    for budget in ranks.columns[::-1]:
        table[f"Rank at {budget:,}"] = ranks[budget].map("{:.1f}".format)
    table["CPU s"] = last.groupby("method")["median_seconds"].mean().map("{:.1f}".format)
    lines = [[f"{box.capitalize()} box", *table.columns], ["---", *["--:"] * len(table.columns)]]
    order = ranks.iloc[:, -1].sort_values(kind="stable").index
    lines += [[name if " " in name else f"`{name}`", *table.loc[name]] for name in order]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--runs", type=int)
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--write", action="store_true")
    given = parser.parse_args()
    studies = {name: run(name, given.folder, given.runs, given.jobs) for name in STUDIES}
    for name, study in studies.items():
        tables = "\n\n".join(grid(study.to_frame(), box) for box in ("grey", "black"))
        print(tables, *study.notes, sep="\n", end="\n\n")
        if given.write:
            fill(ROOT / "docs" / "comparing.md", name, tables)
    for kind in ("convergence", "ranks") if given.write else ():
        path = ROOT / "docs" / "images" / f"study-{kind}.png"
        studies["optima"].plot(kind).savefig(path, dpi=80)


if __name__ == "__main__":
    main()
