"""Hold the proofs to brute force on random problems, for as long as asked.

python experiments/differential.py [--seconds 60] [--first-seed 1000] [--out FOLDER]

Each problem is solved as shipped and with every shortcut forced on. One that fails is written out.
"""

import argparse
import itertools
import json
import sys
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent.parent))

from optarch.testing.searches import check_proofs
from tests.differential.problems import random_problem


def main(seconds: float, first_seed: int, out: Path) -> int:
    end, failed = time.monotonic() + seconds, 0
    for seed in itertools.count(first_seed):
        document = None
        try:
            document, problem = random_problem(seed)
            check_proofs(problem)
        except Exception as error:
            failed += 1
            print(f"seed {seed}: {type(error).__name__}: {error}", flush=True)
            out.mkdir(parents=True, exist_ok=True)
            (out / f"differential-{seed}.json").write_text(json.dumps(document, indent=1))
        if time.monotonic() > end:
            break
    print(f"{seed - first_seed + 1 - failed} passed, {failed} failed")
    return min(failed, 1)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--first-seed", type=int, default=1000)
    parser.add_argument("--out", type=Path, default=Path("results"))
    sys.exit(main(**vars(parser.parse_args())))
