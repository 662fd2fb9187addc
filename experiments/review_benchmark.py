"""What a review costs beside a front, and how quickly its page answers a reader.

python experiments/review_benchmark.py [--models [FILE ...]] [--screenshot docs/images/review.png]

With --models it compares the CPU time of whole `report` and `front` commands on each problem.
Otherwise it builds and uses the page of Taboada and Coit's 6,112 designs.
That needs playwright, and chromium on the PATH. Times are by the clock. A response runs from the
event to the end of the next frame, so the wait for a 60 Hz frame (up to 17 ms) is part of it.
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from playwright.sync_api import Page, sync_playwright

PROBLEMS = Path(__file__).parents[1] / "problems"
BUILDS, EVENTS, PAIRS = 5, 100, 2
MODELS = [
    "erasure-code",
    "five-year-cost",
    "demand-curve",
    "chain-by-rules",
    "satellite",
    "how-many-processors",
    "safety-function",
    "two-feeds",
    "campus-links",
    "cooling-tree",
    "three-tiers",
    "flight-lanes",
    "dual-cords",
]

# Each event is aimed at another dot, or slider stop. It counts only if it changes what is shown.
RESPONSES = """async ([kind, count]) => {
  const chart = document.getElementById("chart"), slider = document.querySelector("#sliders input");
  const watched = { pointermove: "tip", click: "design-title", input: "within" }[kind];
  const shown = () => document.getElementById(watched).textContent;
  const frame = () => new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
  const dots = [...chart.querySelectorAll(".dots")].flatMap((path) =>
    [...path.getAttribute("d").matchAll(/M(\\S+) (\\S+?)h/g)].map(([, x, y]) => [+x, +y]));
  const { left, top } = chart.getBoundingClientRect(), times = [];
  for (let k = 1; k <= count; k++) {
    const [x, y] = dots[Math.floor((k / count) * (dots.length - 1))], before = shown();
    await frame();
    const began = performance.now();
    if (kind === "input") {
      slider.value = (k / count) * slider.max;
      slider.dispatchEvent(new Event(kind, { bubbles: true }));
    } else {
      chart.dispatchEvent(new PointerEvent(kind, { clientX: left + x, clientY: top + y }));
    }
    await frame();
    if (shown() !== before) times.push(performance.now() - began);
  }
  return times;
}"""


def build(problem: str, page: Path) -> float:
    """Seconds for the whole command, from a new process."""
    command = ["report", str(PROBLEMS / problem), "--out", str(page)]
    began = time.perf_counter()
    subprocess.run([sys.executable, "-m", "optarch", *command], check=True, capture_output=True)
    return time.perf_counter() - began


def cpu_time(*command: str) -> float:
    """CPU seconds of a whole command, from a new process."""
    before = os.times()
    subprocess.run([sys.executable, "-m", "optarch", *command], check=True, capture_output=True)
    return sum(os.times()[2:4]) - sum(before[2:4])


def compare(problems: list[Path]) -> None:
    """The least of a few runs of each command, taken in turns."""
    print(f"{'problem':28} {'front':>7} {'report':>7} {'ratio':>6}")
    with tempfile.TemporaryDirectory() as folder:
        for path in problems:
            commands = ["front", str(path)], ["report", str(path), "--out", f"{folder}/r.html"]
            pairs = [[cpu_time(*command) for command in commands] for _ in range(PAIRS)]
            front, report = map(min, zip(*pairs, strict=True))
            print(f"{path.stem:28} {front:6.2f}s {report:6.2f}s {report / front:6.1f}", flush=True)


def measure(tab: Page, page: Path) -> None:
    seconds = [build("taboada-coit.yaml", page) for _ in range(BUILDS)]
    print(f"build   median {median(seconds):.2f} s, slowest {max(seconds):.2f} s of {BUILDS}")
    print(f"size    {page.stat().st_size / 1e6:.2f} MB")
    tab.goto(page.as_uri())
    loaded = tab.evaluate("performance.getEntriesByType('navigation')[0].loadEventStart")
    print(f"load    {loaded:.0f} ms; {tab.inner_text('#within')}")
    tab.locator("#chart").scroll_into_view_if_needed()
    for name, kind in {"hover": "pointermove", "click": "click", "slider": "input"}.items():
        times = tab.evaluate(RESPONSES, [kind, EVENTS])
        print(
            f"{name:7} median {median(times):.0f} ms, slowest {max(times):.0f} ms of {len(times)}"
        )


def photograph(tab: Page, page: Path, picture: Path) -> None:
    """The control computer's page, down to the end of its front."""
    build("control-computer.yaml", page)
    tab.goto(page.as_uri())
    bottom = tab.evaluate("document.querySelector('.explorer').getBoundingClientRect().bottom")
    clip = {"x": 0, "y": 0, "width": 1280, "height": bottom + 4}
    tab.screenshot(path=picture, full_page=True, clip=clip)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--screenshot", type=Path, help="write the manual's picture instead")
    parser.add_argument("--models", type=Path, nargs="*", help="compare report with front")
    picture, models = (arguments := parser.parse_args()).screenshot, arguments.models
    if models is not None:
        compare(models or [PROBLEMS / f"{name}.yaml" for name in MODELS])
        return
    if (chromium := shutil.which("chromium") or shutil.which("google-chrome")) is None:
        sys.exit("There is no chromium or google-chrome on the PATH.")
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as folder:
        browser = playwright.chromium.launch(executable_path=chromium, args=["--disable-lcd-text"])
        tab, page = (
            browser.new_page(viewport={"width": 1280, "height": 800}),
            Path(folder, "r.html"),
        )
        if picture:
            photograph(tab, page, picture)
        else:
            measure(tab, page)


if __name__ == "__main__":
    main()
