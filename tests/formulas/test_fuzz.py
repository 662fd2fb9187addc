"""Seeded random texts and formulas, held to Python's arithmetic and to sampled values."""

import math
import random

import numpy as np
import pytest

from optarch.formulas import MIXED, PLAIN, TIME, FormulaError, Trend, parse
from optarch.formulas.linear import Band, band_of

PIECES = [
    *"()+-*/^<>,.`=%'[ ",
    *["**", "<=", "==", " if ", " else ", " and ", " or ", " not ", " per ", "min(", "log("],
    *["atleast(", "x", "y", "d", " h", " FIT", "year", "1", "0", "9e99", "1e-999", "2.5", "\n"],
    *["x.y", "²", "é", "\0", "≤", "1 000", "h^-1", "٣"],
]


def test_any_text_gives_a_value_or_a_located_error():
    rng, values = random.Random(0), 0
    for _ in range(15_000):
        text = "".join(rng.choices(PIECES, k=rng.randint(0, 7)))
        try:
            formula = parse(text)
            formula.check({"x": PLAIN, "y": TIME, "d": PLAIN})
            assert np.isfinite(formula.evaluate({"x": 2, "y": [0, 3], "d": -1})).all()
            values += 1
        except FormulaError as error:
            assert ", at " in error.cause  # noqa: PT017 - either outcome is allowed
    assert values > 300


def random_formula(rng, depth):
    if not depth or rng.random() < 0.15:
        return rng.choice(["x", "y", "x", "y", "0.0", "1.0", "2.0", "0.5", "3.0"])
    a, b, c = (random_formula(rng, depth - 1) for _ in range(3))
    forms = [
        *(f"({a} {sign} {b})" for sign in "+-*/" * 2),
        *(f"({a} {sign} {b})" for sign in ("<", ">=", "==", "!=")),
        *(f"{name}({a})" for name in ("abs", "sqrt", "exp", "log", "log10", "floor", "ceil")),
        f"{a} + {b} * -{c}",
        f"({a}) ** {rng.choice(['2.0', '3.0', '-1.0', '-2.0', '0.5', f'({b})'])}",
        f"({a} if {b} else {c})",
        f"(not {a})",
        f"(not ({a} and {b} or {c}))",
        f"min({a}, {b})",
        f"max({a}, {b}, {c})",
        f"atleast(2, {a}, {b}, {c})",
    ]
    return rng.choice(forms)


def test_values_are_pythons():
    rng = random.Random(1)
    names = {**vars(math), "atleast": lambda k, *tests: sum(map(bool, tests)) >= k}
    for _ in range(1500):
        text, point = random_formula(rng, 3), {"x": rng.uniform(-3, 3), "y": rng.uniform(0, 3)}
        try:
            found = float(parse(text).evaluate(point))
        except FormulaError:
            continue
        assert found == pytest.approx(1.0 * eval(text, names, point), rel=1e-9, abs=1e-12), text


def test_ranges_directions_and_bands_hold_on_a_grid():
    rng, directed, sloped = random.Random(2), 0, 0
    for _ in range(2000):
        formula = parse(random_formula(rng, rng.randint(1, 3)))
        box = {name: sorted(rng.sample([-2, -0.5, 0, 0.25, 1, 3], 2)) for name in "xy"}
        x, y = np.meshgrid(*(np.linspace(*ends, 13) for ends in box.values()), indexing="ij")
        values = formula.evaluate({"x": x, "y": y}, strict=False, leeway=1e-9) + 0 * x
        noise = 1e-9 * (1 + np.abs(values))
        trend = formula.trend({name: Trend.variable(name, *ends) for name, ends in box.items()})
        assert not ((values < trend.low - noise) | (values > trend.high + noise)).any(), formula
        for axis, name in enumerate("xy"):
            direction = trend.directions.get(name)
            directed += bool(direction)
            for sign in () if direction == MIXED else [direction] if direction else (1, -1):
                so_far = np.fmax.accumulate(sign * values, axis=axis)
                assert not (sign * values < so_far - noise).any(), (formula.text, box)
        known = {name: Band.variable(i, 2, *box[name]) for i, name in enumerate("xy")}
        band = band_of(formula.root, known)
        slopes = np.broadcast_to(band.slopes, 2)
        rest, sloped = values - slopes[0] * x - slopes[1] * y, sloped + slopes.any()
        noise += 1e-9 * np.abs(slopes).sum()
        assert not ((rest < band.low - noise) | (rest > band.high + noise)).any(), (formula, box)
    assert min(directed, sloped) > 400
