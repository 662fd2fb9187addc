"""The arguments and flags that commands share."""

from pathlib import Path
from typing import Annotated

from typer import Option

Objectives = Annotated[
    list[str] | None,
    Option("--objective", help="Such as 'min cost'. Repeatable; replaces the file's."),
]
Constraints = Annotated[
    list[str] | None,
    Option(
        "--constraint",
        help="Such as 'cost <= 1500'. Repeatable; replaces the file's on that metric and side.",
    ),
]
MissionTime = Annotated[
    str | None, Option("--mission-time", help="Such as '1 year'. Replaces the file's.")
]
DesignFile = Annotated[
    Path | None,
    Option(
        "--design",
        help="A file with a design, a list of them, or an earlier --json result. "
        "By default the problem's own design.",
    ),
]
Method = Annotated[
    str,
    Option("--method", help="auto, exact, or an optimiser such as hybrid, ga, selfcga or nsga2."),
]
Seed = Annotated[int, Option("--seed", help="One seed gives one answer.")]
Budget = Annotated[
    int | None, Option("--budget", help="Distinct designs that an optimiser may evaluate.")
]
TimeLimit = Annotated[
    float | None, Option("--time-limit", help="Seconds after which the best so far is given.")
]
SettingsFile = Annotated[
    Path | None, Option("--settings", help="A YAML file of settings for the optimisers.")
]
Json = Annotated[bool, Option("--json", help="Print one JSON document and nothing else.")]
Outputs = Annotated[
    list[Path] | None,
    Option("--out", help="Write CSV, XLSX, JSON, PNG, SVG or PDF, by the suffix. Repeatable."),
]
