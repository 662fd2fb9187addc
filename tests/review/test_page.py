"""The page in a real browser."""

import os
import re
import shutil
from contextlib import contextmanager
from importlib.util import find_spec

import pytest
from scipy.stats import binomtest

import optarch
from tests.review.problems import EXAMPLES, HOSTILE, hostile, mixed_models, odd_problems, two_pools

CHROMIUM = next(
    filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
)


@pytest.fixture(scope="module")
def tab():
    give_up = pytest.fail if os.environ.get("CI") else pytest.skip
    if CHROMIUM is None:
        give_up("the page's tests need chromium or google-chrome on the PATH")
    if find_spec("playwright") is None:
        give_up("the page's tests need playwright: pip install -e '.[test]'")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM).new_page()


@pytest.fixture
def opened(tab, tmp_path):
    """Opens a problem's page. It must ask for nothing more, and raise no error."""

    @contextmanager
    def open_page(problem, width=1280, draws=3):
        path, events = tmp_path / "review.html", []
        optarch.report(problem, path, draws=draws)
        listeners = {
            "console": lambda message: events.append(message.text),
            "pageerror": lambda error: events.append(str(error)),
            "request": lambda request: events.append(request.url),
        }
        for event, listener in listeners.items():
            tab.on(event, listener)
        try:
            tab.set_viewport_size({"width": width, "height": 800})
            tab.goto(path.as_uri())
            yield tab
        finally:
            for event, listener in listeners.items():
                tab.remove_listener(event, listener)
        assert events == [path.as_uri()]

    return open_page


def centre_of(page, selector):
    page.locator("#chart").scroll_into_view_if_needed()
    box = page.locator(selector).bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def test_pointing_shows_a_design_and_a_click_opens_it(opened):
    problem = optarch.load(EXAMPLES / "control-computer.yaml")
    knee = optarch.report(problem, draws=0).knee
    with opened(problem) as page:
        assert "Recommended" in page.inner_text("#design-title")
        before = page.inner_text("#diagram")
        page.mouse.move(*centre_of(page, "#chart .marker.knee"))
        assert f"cost {knee.metrics['cost']:g}" in page.inner_text("#tip")
        page.mouse.click(*centre_of(page, "#chart .marker.knee"))
        assert "Knee" in page.inner_text("#design-title")
        assert page.inner_text("#diagram") != before
        *costs, total = map(
            float, page.locator("#parts tbody tr > :nth-child(4)").all_inner_texts()
        )
        assert sum(costs) == total == knee.metrics["cost"]


def test_two_designs_are_compared(opened):
    with opened(EXAMPLES / "pump-station.yaml") as page:
        assert "Today's design" in page.inner_text("#comparison thead")
        page.click("#pin")
        assert page.inner_text("#comparison") == ""
        page.press("#chart", "ArrowRight")
        assert "Design 1 (Recommended" in page.inner_text("#comparison thead")
        assert "Design 2" in page.inner_text("#comparison thead")
        first, second = optarch.front(EXAMPLES / "pump-station.yaml").designs[:2]
        assert f"+{second.metrics['cost'] - first.metrics['cost']:g}" in page.inner_text(
            "#comparison"
        )
        changed = [name for name in first.design if first.design[name] != second.design[name]]
        assert page.locator("#diagram > .differs > .frame > b").all_inner_texts() == changed


def test_sliders_filter_a_front_of_thousands(opened, tmp_path):
    front = optarch.front(EXAMPLES / "taboada-coit.yaml").to_frame()
    with opened(EXAMPLES / "taboada-coit.yaml") as page:
        assert (tmp_path / "review.html").stat().st_size < 10_000_000
        assert page.inner_text("#within") == "6,112 of 6,112 designs pass."
        reliability, cost, _ = page.locator("#sliders input").all()
        cost.fill("80")
        reliability.fill("1000")
        least = sorted(set(front.unreliability))[-1001]
        kept = front[(front.cost <= sorted(set(front.cost))[80]) & (front.unreliability <= least)]
        assert 0 < len(kept) < 3000
        assert page.inner_text("#within") == f"{len(kept):,} of 6,112 designs pass."
        greyed = page.locator("#chart .dots").first.get_attribute("d")
        assert greyed.count("M") == len(front) - len(kept)
        page.click("#show-best")
        assert page.inner_text("#design-title").split()[1] == str(kept.index[0] + 1)
        page.click("#reset")
        assert page.inner_text("#within") == "6,112 of 6,112 designs pass."


def test_hostile_names_stay_text(opened):
    with opened(hostile()) as page:
        page.mouse.move(*centre_of(page, "#chart .marker.recommended"))
        assert "<b>x" in page.inner_text("#tip")
        for place in ("h1", "#answer", "#diagram", "#parts", "#comparison", "#why", "#inputs"):
            assert all(name in page.inner_text(place) for name in HOSTILE), place
        assert page.inner_text(".description") == "<i>\\x1b[31m"
        assert page.locator("img").count() == 0


def test_the_page_shows_the_figures_of_a_hand_calculation(opened):
    """Two of a (0.9) and two of b (0.99): they fail with 0.01 and 0.0001, together 0.010099."""
    choice = {"kind": "choice", "options": {"only": two_pools()["blocks"]["b"]}}
    with opened(two_pools(blocks=two_pools()["blocks"] | {"b": choice}), draws=20) as page:

        def cells(rows):
            return [row.split("\t") for row in page.locator(rows).all_inner_texts()]

        assert [[cell.strip() for cell in row] for row in cells("#why .wide tbody tr")[:2]] == [
            ["a", "99%", "33% (2)", "0.01", "1", "99", "101"],
            ["b / only", "1%", "67% (4)", "1.00e-4", "0.99", "99", "1.01"],
        ]
        _, share, error = cells("#holds tbody tr")[0]
        wilson = binomtest(int(share.split("%")[0]) // 5, 20).proportion_ci(method="wilson")
        assert error == f"{wilson.low:.0%} to {wilson.high:.0%}"


def test_the_answer_is_on_the_first_screen_and_the_page_prints(opened):
    with opened(EXAMPLES / "regional-control-centre.yaml") as page:
        cards = page.locator(".cards").bounding_box()
        assert cards["y"] + cards["height"] < 800
        assert page.locator("#curves .curve").count() == 6
        assert page.pdf().startswith(b"%PDF")


def test_a_design_that_may_not_hold_is_called_so_beside_its_figures(opened):
    fans = {"count": "1..6", "availability": 0.9, "cost": 5}
    goals = {"objectives": "min cost", "constraints": "unavailability <= 0.5%"}
    with opened({"blocks": {"fans": fans}, **goals}, draws=100) as page:
        assert "To be 90% sure: take instead “fans: 4 x fans”" in page.inner_text(
            ".lead #decision.unsure"
        )
        assert page.inner_text(".figures dt >> nth=1") == "unavailability"
        assert "90% interval" in page.inner_text(".figures dd >> nth=1")
        page.click("#marks >> text=Holds at 90%")
        assert "cost 20" in page.inner_text("#design-figures")


def test_a_structure_is_drawn_with_its_weak_spots_and_hostile_names_stay_text(opened):
    problem = hostile() | {"design": None}
    first, second, *others = (f"`{name}`" for name in HOSTILE)
    problem["works"] = f"{first} and {second} and atleast(3, {', '.join(others)})"
    with opened(problem) as page:
        assert page.locator("#diagram .weak").count() == 2
        assert page.locator("#cuts .chip").first.inner_text() == HOSTILE[0]
        assert HOSTILE[-1] not in page.inner_text("#tree")
        page.click("#tree details details > summary")
        assert all(name in page.inner_text("#tree") for name in HOSTILE)
        assert page.locator("img").count() == 0


def test_a_deployment_has_its_grid_and_a_parameter_its_sweep(opened):
    with opened(mixed_models()["deployment"]) as page:
        places = page.locator(".places tbody th").all_inner_texts()
        assert [place.split()[0] for place in places] == ["zone1", "zone2"]
        assert page.locator(".places .replicas").count() == 2
    with opened(mixed_models()["formulas"]) as page:
        assert page.locator(".sweep circle").count() == 7
        assert page.locator(".sweep circle.beaten").count() > 0


PROBLEMS = odd_problems() | mixed_models()
PROBLEMS |= {path.stem: path for path in sorted(EXAMPLES.glob("*.yaml"))}


@pytest.mark.parametrize("name", PROBLEMS)
def test_every_page_fits_a_phone_and_holds_no_broken_figure(opened, name):
    with opened(PROBLEMS[name], width=375) as page:
        assert page.evaluate("document.documentElement.scrollWidth") <= 375
        drawn = page.inner_html("main")
        assert not any(word in drawn for word in ("NaN", "undefined", "Infinity", ">None<"))
        assert not re.search(r"[a-z0-9]\.[A-Z][a-z]* ", page.inner_text("main"))
