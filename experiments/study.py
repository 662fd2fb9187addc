"""The study in configs/study.yaml, as the tables and plots of docs/comparing.md.

    python experiments/study.py FOLDER [--jobs N] [--write]

It takes about 70 minutes of processor time, and resumes from what the folder holds.
"""

import argparse
from pathlib import Path

from marked_tables import fill
from pandas import DataFrame

import optarch

ROOT = Path(__file__).parent.parent
PLOTS = ("convergence", "ranks")


def grid(summary: DataFrame, cells: list[str]) -> str:
    """A row a problem and a column a method, best first. Each problem's winner is bold."""
    summary = summary.assign(
        cell=[f"**{c}**" if r == 1 else c for c, r in zip(cells, summary["rank"], strict=True)]
    )
    by_method = summary.groupby("method")
    methods = by_method["rank"].mean().sort_values().index
    table = summary.pivot(index="problem", columns="method", values="cell")
    table = table.loc[summary["problem"].unique(), methods]
    table.loc["Mean rank"] = by_method["rank"].mean().map("{:.1f}".format)
    table.loc["CPU s a run"] = by_method["median_seconds"].mean().map("{:.1f}".format)
    lines = [["", *(f"`{name}`" for name in methods)], ["---", *["--:"] * len(methods)]]
    lines += [[name, *row] for name, row in table.iterrows()]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder")
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--write", action="store_true")
    given = parser.parse_args()
    study = optarch.compare(ROOT / "configs" / "study.yaml", out=given.folder, jobs=given.jobs)
    summary = study.to_frame()
    is_front = summary["median_front_share"].notna()
    optima, fronts = summary[~is_front], summary[is_front]
    volumes = zip(fronts["median_hypervolume_ratio"], fronts["median_front_share"], strict=True)
    tables = {
        "optima": grid(optima, [f"{rate:.0%}" for rate in optima["hit_rate"]]),
        "fronts": grid(fronts, [f"{volume:.3f} ({share:.0%})" for volume, share in volumes]),
    }
    for name, table in tables.items():
        print(table, end="\n\n")
        if given.write:
            fill(ROOT / "docs" / "comparing.md", name, table)
    for kind in PLOTS if given.write else ():
        study.plot(kind).savefig(ROOT / "docs" / "images" / f"study-{kind}.png", dpi=90)


if __name__ == "__main__":
    main()
