"""Designs in a few words."""

from optarch.numerics.arrays import Ints
from optarch.problem.problem import Problem


def one_line(words: str) -> str:
    """A description of several lines as one."""
    return "; ".join(" ".join(line.split()) for line in words.split("\n")).replace(":; ", ": ")


def design_parts(problem: Problem, row: list[int]) -> list[str]:
    """A design in words: each block under its name, then each of the problem's decisions."""
    system = problem.system
    blocks = (f"{m.name}: {one_line(m.block.describe(row[m.cells]))}" for m in system.named)
    return [*blocks, *system.spelt(row)]


def design_labels(problem: Problem, rows: Ints) -> list[str]:
    """For each design, the words that tell it from the others."""
    return differences([design_parts(problem, row) for row in rows.tolist()])


def differences(designs: list[list[str]]) -> list[str]:
    """For each design's parts, those in which the designs are not all alike; or else all."""
    differs = [len(set(parts)) > 1 for parts in zip(*designs, strict=True)]
    return [
        "; ".join(part for part, own in zip(parts, differs, strict=True) if own or not any(differs))
        for parts in designs
    ]
