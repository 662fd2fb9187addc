import math
import pickle

import numpy as np
import pytest

from optarch.formulas import PLAIN, RATE, TIME, FormulaError, parse
from optarch.formulas.parser import MOST_NESTING

KNOWN = {"life": TIME, "lam": RATE, "n": PLAIN, "d": PLAIN, "years": PLAIN, "web tier.count": PLAIN}
VALUES = {"life": 100, "lam": 0.01, "n": 3, "d": 7, "years": 5, "web tier.count": 2}


@pytest.mark.parametrize(
    ("text", "value", "dimension"),
    [
        ("= 1 / 2 h", 0.5, RATE),
        ("0.405% /year", 0.00405 / 8760, RATE),
        ("52 min /year", 52 / 60 / 8760, PLAIN),
        ("500 FIT * n", 1.5e-6, RATE),
        ("2 h^-1", 2, RATE),
        ("3 per year + 0 failures/million h", 3 / 8760, RATE),
        ("1 month", 730, TIME),
        ("1 500 + 1_000", 2500, PLAIN),
        ("life + 2", 102, TIME),
        ("2 d * d", 336, TIME),
        ("14 / (d) + 10 / years", 4, PLAIN),
        ("sqrt(life / lam)", 100, TIME),
        ("life^-1", 0.01, RATE),
        ("exp(-lam * life)", math.exp(-1), PLAIN),
        ("-2^2 + 2**3**2 + 2^-1", 508.5, PLAIN),
        ("1 < n <= 3 and not n == 2", 1, PLAIN),
        ("(n and 5) + (0 or 7)", 2, PLAIN),
        ("1 if n > 5 else 2 if n > 2 else 3", 2, PLAIN),
        ("atleast(2, n, 0, d) + `web tier`.count", 3, PLAIN),
        ("6 / min(n, 4) + max(1, 2, abs(-3)) + log10(100) + floor(2.5)", 9, PLAIN),
        ("ceil(100 * 1.1)", 110, PLAIN),
        ("n == 3 or 1 / 0", 1, PLAIN),
        (True, 1, PLAIN),
    ],
)
def test_values_and_dimensions(text, value, dimension):
    formula = pickle.loads(pickle.dumps(parse(text)))
    assert formula.check(KNOWN) == dimension
    assert formula.evaluate(VALUES) == pytest.approx(value, rel=1e-15)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("= lif * 2", "'lif', at character 3 of '= lif . 2'. Did you mean 'life'"),
        ("life + lam", "a rate is added to a time"),
        ("life < lam", "compared"),
        ("life", "is a time, not a rate"),
        ("1 / d", "a name or a unit"),
        ("__import__('math').pi", "unknown function"),
        ("9^9^9^9", "too large"),
        ("3 / 10^6 year", "exponent has a unit"),
        ("1 / (n - 3)", "division by 0"),
        ("log(n - 3)", "logarithm"),
        ("(-n)^0.5", "negative"),
        ("n = 3", "=="),
        ("1,5", "point"),
        ("min(1", "YAML needs quotes"),
        ("sqrt(1, 2)", "one value"),
        ("=", "stops short"),
        ("(" * 500 + "1" + ")" * 500, "nested"),
        ("-" * 500 + "1", "nested"),
        pytest.param("1+" * 500_000 + "1", "limit", id="long"),
    ],
)
def test_faults_are_refused_in_words(text, words):
    def use():
        parse(text).check(KNOWN, RATE)
        parse(text).evaluate(VALUES)

    with pytest.raises(FormulaError, match=words):
        use()


def test_a_fault_counts_only_where_its_branch_is_taken():
    n = {"n": np.array([2, 0, 4])}
    assert parse("8 / n if n else -1").evaluate(n).tolist() == [4, -1, 2]
    assert parse("8 / n").evaluate(n, where=n["n"] > 0)[2] == 2
    assert np.isnan(parse("8 / n > 1").evaluate(n, strict=False)).tolist() == [False, True, False]
    with pytest.raises(FormulaError) as caught:
        parse("8 / n").evaluate(n)
    assert caught.value.index == (1,)


def test_long_and_deep_formulas_need_no_deep_recursion():
    names = [f"b{i}" for i in range(10_000)]
    long = parse(" or ".join(names))
    long.check_structure(set(names))
    assert len(long.root.operands) == len(long.names) == 10_000
    deep = parse("0 or 1 and 1 < 1 + 1 * abs(" * MOST_NESTING + "1" + ")" * MOST_NESTING)
    assert deep.check({}) == PLAIN
    assert deep.evaluate({}) == 1


@pytest.mark.parametrize("text", ["a + b", "a and 1", "atleast(a, b)", "a or c"])
def test_a_structure_is_only_logic(text):
    parse("not a or atleast(1, a, b and a)").check_structure("ab")
    with pytest.raises(FormulaError):
        parse(text).check_structure("ab")


@pytest.mark.parametrize(
    ("text", "down"),
    [
        ("p", 1e-13),
        ("99.9999999999%", 1e-12),
        ("p * p", 2e-13),
        ("p^3 if p else 0", 3e-13),
        ("exp(-1e-18)", 1e-18),
        ("1e15 / (1e15 + 0.1)", 1e-16),
        ("min(p, 1 - 1e-15)", 1e-13),
        ("0.5 * p", 0.5),
    ],
)
def test_complements_keep_their_digits(text, down):
    assert parse(text).complement({"p": 0.9999999999999}) == pytest.approx(down, rel=1e-9, abs=0)
