"""Redo the example and figures of each of the five papers, and print ours beside the paper's.

python experiments/papers.py [OUT]
"""

import argparse
import math
import timeit
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import growth_paper
import numpy as np

import optarch
from optarch.kinds.duplex import model as duplex
from optarch.kinds.maintained.model import Cause, Maintenance
from optarch.kinds.program.block import Program
from optarch.kinds.program.model import Flow
from optarch.numerics.arrays import Floats
from optarch.numerics.chain import Chain
from optarch.numerics.probability import binomial, failure, success
from optarch.outputs.figures import new_figure, plain_log_axis, print_style, save_figure

PROBLEMS = Path(__file__).parent.parent / "problems"
LINES = ("-", "--", "-.", ":")


def beside(what: str, paper: object, ours: object) -> None:
    print(f"  {what:<44}{paper!s:<26}{ours}")


def heading(title: str) -> None:
    print(f"\n{title:<46}{'the paper':<26}ours")


def aab() -> None:
    """The recurrence for state probabilities against the direct formula, in value and time."""
    odds = 1000  # ρ = μ/λ

    def direct(count: int) -> Floats:
        whole = (1.0 + odds) ** count
        return np.array([math.comb(count, j) * float(odds) ** j / whole for j in range(count + 1)])

    def recurrence(count: int) -> Floats:
        return binomial(count, math.log1p(1 / odds))

    def measured(method: Callable[[int], Floats], count: int) -> str:
        try:
            found = method(count)
        except OverflowError:
            return "overflows"
        whole, likely = (1 + odds) ** count, range(max(0, count - 60), count + 1)
        exact = [float(Fraction(math.comb(count, j) * odds**j, whole)) for j in likely]
        error = np.abs(found[likely] / exact - 1).max()
        seconds = min(timeit.repeat(lambda: method(count), number=20, repeat=5)) / 20
        return f"{error:.0e}, {seconds * 1e6:.0f} us"

    print(f"\n{'Aab et al.: relative error and time':<46}{'direct formula':<26}recurrence")
    for count in (4, 30, 100, 1000, 10_000):
        beside(f"{count:,} units", measured(direct, count), measured(recurrence, count))
    heading("Aab et al.: erratum")
    beside(
        "one unit is up, at μ = 1000 λ", f"{1 / (1 + odds):.6f} (ρ = λ/μ)", f"{direct(1)[1]:.6f}"
    )


def bogatyrev(out: Path) -> None:
    """Figures 4 and 5: A(t), and efficiency against load for each slowdown and split."""
    failures, repairs = np.array([[1e-4, 3e-4, 2e-4]]), np.full((1, 3), 0.5)
    shares, loads = duplex.mode_shares(failures, repairs, None), np.linspace(0.01, 0.99, 99)

    def efficiency(load: float, slowdown: float, split: float | None) -> float:
        share = duplex.best_split(load, slowdown) if split is None else split
        extra = duplex.extra_response(load, slowdown, share)
        return float(success(duplex.efficiency_log_loss(shares, extra))[0])

    heading("Bogatyrev et al.")
    beside("availability", "only in a figure", f"{success(duplex.up_log_loss(shares))[0]:.10f}")
    for slowdown in (1, 1.5, 2):
        ours = f"{efficiency(0.5, slowdown, 0.5):.7f}"
        beside(f"efficiency at Λv = 0.5, π = 0.5, δ = {slowdown}", "only in a figure", ours)
    beside("the same for δ = 2 at the best split", "left open", f"{efficiency(0.5, 2, None):.7f}")

    figure, (transient, by_slowdown, by_split) = new_figure(1, 3, (11.5, 3.8))
    times = np.linspace(0, 30, 121)
    down = [duplex.mode_shares(failures, repairs, time)[0, -1] for time in times]
    transient.plot(times, np.multiply(down, 1e6))
    transient.set(title="From all new", xlabel="Hours", ylabel="Unavailability, in millionths")
    for slowdown, line in zip((1, 1.5, 2), LINES, strict=False):
        curve = [efficiency(load, slowdown, 0.5) for load in loads]
        by_slowdown.plot(loads, curve, line, label=f"δ = {slowdown}")
    for split, line in zip((0.5, 0.6, 0.7, 0.8), LINES, strict=True):
        by_split.plot(loads, [efficiency(x, 2, split) for x in loads], line, label=f"π = {split}")
    by_split.plot(loads, [efficiency(x, 2, None) for x in loads], "k", lw=0.8, label="best π")
    for axes, title in ((by_slowdown, "By slowdown, π = 0.5"), (by_split, "By split, δ = 2")):
        axes.set(title=title, xlabel="Load Λv", ylabel="Efficiency")
        axes.legend()
    save_figure(figure, out / "duplex.png")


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
    others, times = (Cause(1e-4, 0.25), Cause(5e-5, 1.0)), np.geomspace(0.1, 4e4, 50)
    heading("Kharchenko et al.: A(100 h), A(40,000 h)")
    figure, (axes,) = new_figure(size=(7.5, 4.3))
    for (name, (rate, mttr, step, shape)), line in zip(models.items(), LINES * 2, strict=False):
        model = Maintenance(Cause(rate, 1 / mttr), others, step)
        early, *curve = success([model.availability_log_loss(t, mean=False) for t in (100, *times)])
        beside(name, shape, f"{early:.5f}, {curve[-1]:.5f}")
        axes.plot(times, curve, line, label=name)
    plain_log_axis(axes.xaxis)
    axes.set(title="The six basic models, at invented rates", xlabel="Hours", ylabel="A(t)")
    axes.legend()
    save_figure(figure, out / "maintained.png")


def novikov(out: Path) -> None:
    """The six-module example, and figure 3: one module's MTTF against its recovery time."""
    block = optarch.load(PROBLEMS / "program-flow.yaml").system.members[0].block
    assert isinstance(block, Program)
    assert block.flow is not None
    flow = block.flow
    heading("Novikov")
    printed = (
        7.2392847e-10,
        6.9304784e-11,
        1.3610801e-10,
        6.6444406e-11,
        7.0604855e-11,
        5.6560889e-10,
    )
    for number, (paper, ours) in enumerate(
        zip(printed, failure(block.run_log_losses), strict=True), 1
    ):
        beside(f"fault probability of a run of module {number}", paper, f"{ours:.7e}")
    beside("MTTF, hours (erratum)", 2119, f"{flow.lifetime.mttf:.2f}")
    beside("R(16 h) (erratum)", 0.992478948, f"{success(flow.log_loss_at(16)):.9f}")
    # The paper's listing has the module's index i for 1 in the sojourn time 1/(1/n + β).
    slipped = replace(flow, run_times=flow.run_times / np.arange(1, 7)).lifetime.mttf
    beside("MTTF with the listing's slip", 2119, f"{slipped:.2f}")
    beside("exp(-16 h / MTTF) with that slip", 0.992478948, f"{math.exp(-16 / slipped):.9f}")

    fault_rate, minutes = 0.002, np.linspace(2, 30, 57)  # invented: the scan has lost the paper's
    figure, (axes,) = new_figure()
    worst = 0.0
    for deadline, line in zip((24, 18, 12, 6), LINES, strict=True):
        mttf = np.array([one_module_mttf(fault_rate, m / 60, deadline / 60) for m in minutes])
        fatal = np.exp(-deadline / minutes)
        worst = max(
            worst, np.abs(mttf * fatal / (1 / fault_rate + minutes / 60 * (1 - fatal)) - 1).max()
        )
        axes.plot(minutes, mttf, line, label=f"deadline {deadline} min")
    beside("MTTF against recovery time", "its formula (21)", f"the same within {worst:.0e}")
    plain_log_axis(axes.yaxis)
    axes.set(title="One module with a fault every 500 h", ylabel="MTTF, hours")
    axes.set(xlabel="Mean recovery time, minutes")
    axes.legend()
    save_figure(figure, out / "program.png")


def one_module_mttf(fault_rate: float, recovery_time: float, deadline: float) -> float:
    run_times, faults, recoveries, deadlines = np.array(
        [[1e-6], [1e-6 * fault_rate], [recovery_time], [deadline]]
    )
    return Flow(
        Chain.of(1, [], [], []), run_times, faults, recoveries, deadlines, True
    ).lifetime.mttf


def main(out: Path) -> None:
    out.mkdir(parents=True, exist_ok=True)
    aab()
    with print_style():
        for paper in (bogatyrev, kharchenko, novikov):
            paper(out)
    print()
    growth_paper.main(out)
    print(f"\nThe figures are in {out}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", default="results", type=Path)
    main(parser.parse_args().folder)
