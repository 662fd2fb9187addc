"""Time and memory of loading at the usual size and at ten times it, and of each limit's refusal.

Run `python experiments/input_scaling.py`. Each file is loaded in a process of its own, after a
small one of its format, so that imports are not counted. Needs Linux, for its peak memory.
"""

import json
import re
import subprocess
import sys
import tempfile
import time
import warnings
import zipfile
from collections.abc import Iterator
from pathlib import Path

import optarch
from optarch.outputs.sheets import csv_bytes, xlsx_bytes

USUAL_BLOCKS, PARTS = 1000, 4
HEADER = ["block", "name", "mtbf", "mttr", "cost"]
GOAL = "objectives: [max availability]\n"


def write_problem(path: Path, blocks: int) -> Path:
    rows = [
        [f"block {b}", f"part {p}", 1000 + 7 * b + p, 2 + p, 10.25 + b + p]
        for b in range(blocks)
        for p in range(PARTS)
    ]
    pools: dict[object, list[dict[str, object]]] = {}
    for block, *cells in rows:
        pools.setdefault(block, []).append(dict(zip(HEADER[1:], cells, strict=True)))
    if path.suffix == ".csv":
        path.write_bytes(csv_bytes(HEADER, rows))
    elif path.suffix == ".xlsx":
        path.write_bytes(xlsx_bytes({"Parts": (HEADER, rows)}))
    elif path.suffix == ".json":
        problem = {"blocks": {name: {"parts": parts} for name, parts in pools.items()}}
        path.write_text(json.dumps(problem | {"objectives": ["max availability"]}))
    else:
        lines = [
            f"  {name}:\n    parts: {parts}\n".replace("'", "") for name, parts in pools.items()
        ]
        path.write_text(f"{GOAL}blocks:\n{''.join(lines)}")
    return path


def past_limits(folder: Path) -> Iterator[tuple[str, Path, str]]:
    """What each file is, its path, and the words that its refusal must have."""
    pool = "{parts: [{name: a, reliability: 0.9}]}"
    aliases = [f"k{n}: &a{n} [{', '.join([f'*a{n - 1}'] * 9)}]\n" for n in range(1, 30)]
    (folder / "chain.csv").write_text(
        "from,to,rate\n" + "".join(f"{n},{n + 1},0.5\n" for n in range(2_000_000))
    )
    for what, name, text, words in [
        ("CSV of 51 MB", "big.csv", "a" * 51_000_000, "50 MB"),
        ("YAML of 6 MB", "big.yaml", "a" * 6_000_000, "5 MB"),
        ("YAML, 2 million deep", "deep.yaml", "[" * 2_000_000, "50 levels"),
        ("JSON, 2 million deep", "deep.json", "[" * 2_000_000, "50 levels"),
        ("Aliases for 9^29 nodes", "alias.yaml", "k0: &a0 x\n" + "".join(aliases), "alias"),
        ("2 million nodes written out", "nodes.yaml", f"[{'1,' * 2_000_000}]", "nodes"),
        ("A count of 10^9", "count.yaml", f"blocks: {{a: {{count: {10**9}, {pool[1:]}}}", "count"),
        (
            "YAML of 90,000 blocks",
            "blocks.yaml",
            "blocks:\n" + "".join(f"  b{n}: {pool}\n" for n in range(90_000)),
            "10,000 blocks",
        ),
        (
            "CSV of 3 million blocks",
            "blocks.csv",
            "block,mtbf\n" + "".join(f"b{n},1000\n" for n in range(3_000_000)),
            "10,000 blocks",
        ),
        (
            "CSV of 2 million states",
            "states.yaml",
            GOAL + "blocks: {a: {kind: markov, transitions: chain.csv, down: [1]}}",
            "50,000 states",
        ),
    ]:
        (folder / name).write_text(text)
        yield what, folder / name, words
    with zipfile.ZipFile(folder / "packed.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", b" " * 200_000_000)
    yield "XLSX that unpacks to 200 MB", folder / "packed.xlsx", "50 MB"


def peak_megabytes() -> float:
    return int(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0]) / 1000


def load_and_report(small: str, path: str) -> None:
    warnings.simplefilter("ignore")
    optarch.load(small)
    memory, start, refusal = peak_megabytes(), time.process_time(), ""
    try:
        optarch.load(path)
    except optarch.InputError as error:
        refusal = str(error)
    print(json.dumps([time.process_time() - start, peak_megabytes() - memory, refusal]))


def measure(path: Path) -> tuple[float, float, str]:
    """Processor seconds, growth of the peak memory in MB, and the refusal if there was one."""
    small = write_problem(path.with_stem("small"), 2)
    done = subprocess.run(
        [sys.executable, __file__, small, path], stdout=subprocess.PIPE, check=True
    )
    seconds, megabytes, refusal = json.loads(done.stdout)
    return seconds, megabytes, refusal


def main(folder: Path) -> None:
    sizes = f"{USUAL_BLOCKS:,} blocks | {10 * USUAL_BLOCKS:,} blocks"
    print(f"| Format | {sizes} | Ratio of time, of memory |")
    print("|---|---|---|---|")
    for suffix in (".yaml", ".json", ".csv", ".xlsx"):
        path = folder / f"problem{suffix}"
        usual, large = (measure(write_problem(path, n * USUAL_BLOCKS)) for n in (1, 10))
        if refusal := usual[2] or large[2]:
            sys.exit(refusal)
        cells = [f"{seconds:.2f} s, {megabytes:.0f} MB" for seconds, megabytes, _ in (usual, large)]
        ratio = f"{large[0] / usual[0]:.1f}, {large[1] / usual[1]:.1f}"
        print(f"| {suffix[1:].upper()} | {' | '.join(cells)} | {ratio} |", flush=True)
    print("\n| Past a limit | Refused after |\n|---|---|")
    for what, path, words in past_limits(folder):
        seconds, megabytes, refusal = measure(path)
        if words not in refusal:
            sys.exit(f"{what}: the limit is not named: {refusal or 'it was loaded'}")
        print(f"| {what} | {seconds:.2f} s, {megabytes:.0f} MB |", flush=True)


if __name__ == "__main__":
    if len(sys.argv) > 1:
        load_and_report(*sys.argv[1:])
    else:
        with tempfile.TemporaryDirectory() as temporary:
            main(Path(temporary))
