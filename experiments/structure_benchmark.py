"""Fault trees beside SCRAM, and grids of links.

    python experiments/structure_benchmark.py trees FOLDER [--match 'aralia-*'] [--skip das9701]
    python experiments/structure_benchmark.py grids

FOLDER holds Open-PSA files, such as the Aralia trees of openpra-org/aralia-fault-tree-dataset.
Times are CPU seconds, loading included. optarch's imports count once, in the first tree.
"""

import argparse
import resource
import shutil
import subprocess
import tempfile
import time
import warnings
from pathlib import Path
from xml.etree.ElementTree import iterparse


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def by_scram(tree: Path) -> tuple[float, float]:
    """The probability and the time. Cuts are listed to order 1 only, which favours SCRAM."""
    with tempfile.TemporaryDirectory() as folder:
        report, began = Path(folder) / "report.xml", children_seconds()
        flags = ["--bdd", "--probability", "true", "--limit-order", "1", "-o", str(report)]
        subprocess.run(["scram", *flags, str(tree)], check=True, capture_output=True)
        seconds = children_seconds() - began
        starts = (each for _, each in iterparse(report, events=["start"]))
        found = next(each for each in starts if each.tag == "sum-of-products")
        return float(found.attrib["probability"]), seconds


def by_optarch(tree: Path) -> tuple[float, float]:
    began = time.process_time()
    import optarch

    with warnings.catch_warnings(action="ignore", category=optarch.InputWarning):
        problem = optarch.load(tree, mission_time="1 year")  # which is SCRAM's default
    metrics = optarch.evaluate(problem).designs[0].metrics
    return metrics["unreliability"], time.process_time() - began


def trees(options: argparse.Namespace) -> None:
    with_peer = bool(shutil.which("scram")) and not options.alone
    ours = theirs = 0.0
    print(f"{'tree':24} {'probability':>18} {'optarch':>8} {'SCRAM':>8}")
    for tree in sorted(options.folder.glob(f"{options.match}.xml")):
        if any(word in tree.stem for word in options.skip):
            continue
        probability, seconds = by_optarch(tree)
        other, peer = by_scram(tree) if with_peer else (probability, 0.0)
        verdict = "" if abs(other - probability) <= 1e-5 * probability else f"  SCRAM: {other:g}"
        print(
            f"{tree.stem:24} {probability:18.11e} {seconds:8.2f} {peer:8.2f}{verdict}", flush=True
        )
        ours, theirs = ours + seconds, theirs + peer
    print(f"{'all':43} {ours:8.2f} {theirs:8.2f}")
    if with_peer and ours:
        print(f"SCRAM takes {theirs / ours:.1f} times as long.")
    print(f"Peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB")


def grid(side: int) -> dict[str, object]:
    """Corner to corner over side x side junctions, whose links each work with probability 0.9."""
    points = [(x, y) for x in range(side) for y in range(side)]
    cables = [(a, b) for a in points for b in ((a[0] + 1, a[1]), (a[0], a[1] + 1)) if b in points]
    links = [f"{a} -- cable{number} -- {b}" for number, (a, b) in enumerate(cables)]
    return {
        "blocks": {f"cable{number}": {"reliability": 0.9} for number in range(len(cables))},
        "junctions": [str(point) for point in points],
        "links": [f"in -> {points[0]}", *links, f"{points[-1]} -> out"],
        "objectives": ["max reliability"],
    }


def grids(options: argparse.Namespace) -> None:
    import optarch

    optarch.evaluate(grid(2))
    for side in range(4, options.largest + 1):
        began = time.process_time()
        found = optarch.evaluate(grid(side)).designs[0].metrics["reliability"]
        print(f"{side} x {side}: {found:.12f} in {time.process_time() - began:.2f} s", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    commands = parser.add_subparsers(required=True)
    first = commands.add_parser("trees", help="the probabilities of fault trees, beside SCRAM")
    first.add_argument("folder", type=Path)
    first.add_argument("--match", default="*", help="a pattern for the files' names")
    first.add_argument("--skip", nargs="*", default=[], help="words in names to leave out")
    first.add_argument("--alone", action="store_true", help="leave SCRAM out")
    first.set_defaults(run=trees)
    second = commands.add_parser("grids", help="square grids of links")
    second.add_argument("--largest", type=int, default=9)
    second.set_defaults(run=grids)
    options = parser.parse_args()
    options.run(options)


if __name__ == "__main__":
    main()
