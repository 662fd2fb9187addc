"""Redo the example and figures of each of the five papers, and print ours beside the paper's.

python experiments/papers.py [OUT]

It uses only optarch's public names, so any part of it can be copied into a script of your own.
"""

import argparse
import math
import warnings
from collections.abc import Sequence
from fractions import Fraction
from pathlib import Path
from typing import Any

import growth_paper
import matplotlib.pyplot as plt
import numpy as np
import yaml

import optarch

PROBLEMS = Path(__file__).parent.parent / "problems"
LINES = ("-", "--", "-.", ":")


def beside(what: str, paper: object, ours: object) -> None:
    print(f"  {what:<44}{paper!s:<26}{ours}")


def heading(title: str) -> None:
    print(f"\n{title:<46}{'the paper':<26}ours")


def evaluated(
    block: dict[str, Any], measure: str = "availability", at: Sequence[float] | None = None
) -> Any:
    """The figures of a block that has one design."""
    problem = {"blocks": {"it": block}, "objectives": f"max {measure}"}
    return optarch.evaluate(problem, at=at, states=True).designs[0]


def aab() -> None:
    """P(j) by the paper's recurrence, against its direct formula in exact arithmetic."""
    odds = 1000  # ρ = μ/λ
    bus = {"name": "bus", "count": 1, "availability": 1}

    def working(count: int) -> list[float]:
        cpu = {"name": "cpu", "count": count, "mtbf": odds, "mttr": 1}
        block = {"kind": "multiprocessor", "buses": bus, "processors": [cpu]}
        return evaluated(block).states["it"]["working"]["cpu"]

    def error(count: int, found: Sequence[float]) -> str:
        whole, likely = (1 + odds) ** count, range(max(0, count - 60), count + 1)
        exact = {j: Fraction(math.comb(count, j) * odds**j, whole) for j in likely}
        return f"{max(abs(found[j] / float(each) - 1) for j, each in exact.items()):.0e}"

    def direct(count: int) -> str:
        try:
            terms = [math.comb(count, j) * float(odds) ** j for j in range(count + 1)]
            return error(count, np.divide(terms, (1.0 + odds) ** count))
        except OverflowError:
            return "overflows"

    print(f"\n{'Aab et al.: relative error of P(j)':<46}{'direct formula':<26}recurrence")
    for count in (4, 30, 100, 1000, 10_000):
        beside(f"{count:,} units", direct(count), error(count, working(count)))
    heading("Aab et al.: erratum")
    beside(
        "one unit is up, at μ = 1000 λ", f"{1 / (1 + odds):.6f} (ρ = λ/μ)", f"{working(1)[1]:.6f}"
    )


def duplex(load: float, slowdown: float, split: float | str) -> dict[str, Any]:
    def unit(rate: float, **more: float) -> list[dict[str, Any]]:
        return [{"name": "unit", "failure_rate": rate, "repair_rate": 0.5, **more}]

    parts = {"processors": unit(1e-4), "memories": unit(3e-4)}
    pace = {"request_rate": load, "service_time": 1, "split": split}
    return {"kind": "duplex", **parts, "switches": unit(2e-4, slowdown=slowdown), **pace}


def bogatyrev(out: Path) -> None:
    """Figures 4 and 5: A(t), and efficiency against load for each slowdown and split."""
    loads, times = np.linspace(0.01, 0.99, 99).tolist(), np.linspace(0, 30, 121).tolist()

    def efficiency(load: float, slowdown: float, split: float | str) -> float:
        return evaluated(duplex(load, slowdown, split), "efficiency").metrics["efficiency"]

    pair = evaluated(duplex(0.5, 2, "best"), at=times)
    heading("Bogatyrev et al.")
    beside("availability", "only in a figure", f"{pair.metrics['availability']:.10f}")
    beside("all units are up", "only in a figure", f"{pair.states['it']['states']['all up']:.10f}")
    for slowdown in (1, 1.5, 2):
        ours = f"{efficiency(0.5, slowdown, 0.5):.7f}"
        beside(f"efficiency at Λv = 0.5, π = 0.5, δ = {slowdown}", "only in a figure", ours)
    best = f"{efficiency(0.5, 2, 'best'):.7f} at π = {pair.blocks['it']['split']:.4f}"
    beside("the same for δ = 2 at the best split", "left open", best)

    figure, (transient, by_slowdown, by_split) = plt.subplots(1, 3, figsize=(12.5, 3.8))
    transient.plot(times, np.multiply(pair.curves["unavailability"], 1e6))
    transient.set(title="From all new", xlabel="Hours", ylabel="Unavailability, in millionths")
    for slowdown, line in zip((1, 1.5, 2), LINES, strict=False):
        curve = [efficiency(load, slowdown, 0.5) for load in loads]
        by_slowdown.plot(loads, curve, line, label=f"δ = {slowdown}")
    for split, line in zip((0.5, 0.6, 0.7, 0.8), LINES, strict=True):
        by_split.plot(loads, [efficiency(x, 2, split) for x in loads], line, label=f"π = {split}")
    by_split.plot(loads, [efficiency(x, 2, "best") for x in loads], "k", lw=0.8, label="best π")
    for axes, title in ((by_slowdown, "By slowdown, π = 0.5"), (by_split, "By split, δ = 2")):
        axes.set(title=title, xlabel="Load Λv", ylabel="Efficiency")
        axes.legend()
    figure.savefig(out / "duplex.png")


def kharchenko(out: Path) -> None:
    """Figure 3: A(t) of the six basic models. The paper only sketches it, so rates are invented."""
    models = {  # software failure rate, mean repair time, Δ, and the shape in the paper
        "BM0 no software failures": (0, 10, 0, "the upper limit"),
        "BM1 restart": (1.2e-3, 6, 0, "falls, then level"),
        "BM2 clean fixes": (1.2e-3, 10, 2e-4, "dips, then nears BM0"),
        "BM3 secondary defects": (1.2e-3, 10, 7e-5, "like BM2, but later"),
        "BM4 fixes that gain nothing": (1.2e-3, 10, 0, "level, below BM1"),
        "BM5 fixes that do harm": (1.2e-3, 10, -2e-5, "falls without end"),
    }
    times = np.geomspace(0.1, 4e4, 50).tolist()
    heading("Kharchenko et al.: A(100 h), A(40,000 h)")
    figure, axes = plt.subplots(figsize=(7.5, 4.3))
    for (name, (rate, mttr, step, shape)), line in zip(models.items(), LINES * 2, strict=False):
        block = {
            "kind": "maintained",
            "software": {"failure_rate": rate, "mttr": mttr},
            "hardware": {"failure_rate": 1e-4, "mttr": 4},
            "interaction": {"failure_rate": 5e-5, "mttr": 1},
            "removed_per_fix" if step > 0 else "added_per_fix": abs(step),
            "service_life": times[-1],
        }
        early, *curve = evaluated(block, at=[100, *times]).curves["availability"]
        beside(name, shape, f"{early:.5f}, {curve[-1]:.5f}")
        axes.semilogx(times, curve, line, label=name)
    axes.set(title="The six basic models, at invented rates", xlabel="Hours", ylabel="A(t)")
    axes.legend()
    figure.savefig(out / "maintained.png")


def novikov_example() -> None:
    document = yaml.safe_load((PROBLEMS / "program-flow.yaml").read_text(encoding="utf-8"))
    block = document["blocks"]["program"]
    found = evaluated(block, at=[16])
    heading("Novikov")
    printed = (7.2392847e-10, 6.9304784e-11, 1.3610801e-10, 6.6444406e-11, 7.0604855e-11)
    modules = found.blocks["it"]["modules"]
    for paper, (name, ours) in zip((*printed, 5.6560889e-10), modules.items(), strict=True):
        beside(f"fault probability of a run of {name}", paper, f"{ours['fault_probability']:.7e}")
    beside("MTTF, hours (erratum)", 2119, f"{found.blocks['it']['mttf']:.2f}")
    beside("R(16 h) (erratum)", 0.992478948, f"{found.curves['reliability'][0]:.9f}")
    # The paper's listing has the module's index i for 1 in the sojourn time 1/(1/n + β). That
    # is a run i times as short, with the same chance of a fault.
    for index, module in enumerate(block["modules"].values(), 1):
        module["run_length"] /= index
        module["exposure"] = block["exposure"] * index
    slipped = evaluated(block).blocks["it"]["mttf"]
    beside("MTTF with the listing's slip", 2119, f"{slipped:.2f}")
    beside("exp(-16 h / MTTF) with that slip", 0.992478948, f"{math.exp(-16 / slipped):.9f}")


def novikov(out: Path) -> None:
    """The six-module example, and figure 3: one module's MTTF against its recovery time."""
    novikov_example()
    fault_rate, minutes = 0.002, np.linspace(2, 30, 57)  # invented: the scan has lost the paper's

    def one_module_mttf(recovery: float, deadline: float) -> float:
        # With as many defects as instructions, faults come at the rate exposure x speed.
        module = {"size": 1, "defects": 1, "run_length": 1, "next": {"m": 1}}
        times = {"recovery_time": recovery / 60, "recovery_deadline": deadline / 60, "mttr": 1}
        block = {"kind": "program", "speed": 1e6, "exposure": fault_rate / 1e6, **times}
        return evaluated(block | {"modules": {"m": module}}).blocks["it"]["mttf"]

    figure, axes = plt.subplots()
    worst = 0.0
    for deadline, line in zip((24, 18, 12, 6), LINES, strict=True):
        mttf = np.array([one_module_mttf(recovery, deadline) for recovery in minutes.tolist()])
        fatal = np.exp(-deadline / minutes)
        formula = (1 / fault_rate + minutes / 60 * (1 - fatal)) / fatal
        worst = max(worst, np.abs(mttf / formula - 1).max())
        axes.semilogy(minutes, mttf, line, label=f"deadline {deadline} min")
    beside("MTTF against recovery time", "its formula (21)", f"the same within {worst:.0e}")
    axes.set(title="One module with a fault every 500 h", ylabel="MTTF, hours")
    axes.set(xlabel="Mean recovery time, minutes")
    axes.legend()
    figure.savefig(out / "program.png")


def main(out: Path) -> None:
    out.mkdir(parents=True, exist_ok=True)
    warnings.simplefilter("ignore", optarch.InputWarning)
    aab()
    with plt.rc_context({"figure.constrained_layout.use": True, "savefig.dpi": 150}):
        for paper in (bogatyrev, kharchenko, novikov):
            paper(out)
    print()
    growth_paper.main(out)
    print(f"\nThe figures are in {out}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", default="results", type=Path)
    main(parser.parse_args().folder)
