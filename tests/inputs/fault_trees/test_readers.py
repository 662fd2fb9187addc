"""Invented trees in both formats, held to closed forms."""

# ruff: noqa: E501 - a case is easier to read on one line

import itertools
import math

import pytest
from scipy import stats

import optarch

pytestmark = pytest.mark.filterwarnings("ignore::optarch.InputWarning")

A, B, C = (f'<basic-event name="{name}"/>' for name in "abc")
TIME = "<system-mission-time/>"


def number(value):
    return f'<float value="{value}"/>'


def event(name, body):
    return f'<define-basic-event name="{name}">{body}</define-basic-event>'


EVENTS = event("a", number(0.1)) + event("b", number(0.2)) + event("c", number(0.4))


def model(top, rest=EVENTS):
    gate = f'<define-gate name="top"><label>The <b/> top</label>{top}</define-gate>'
    return (
        f'<opsa-mef>\n<define-fault-tree name="f">\n{gate}\n{rest}</define-fault-tree></opsa-mef>'
    )


@pytest.fixture
def load(tmp_path):
    def loaded(text, **keys):
        path = tmp_path / ("tree.xml" if text.startswith("<") else "tree.dft")
        path.write_text(text, encoding="utf-8")
        return optarch.load(path, **{"mission_time": 10} | keys)

    return loaded


@pytest.fixture
def chance(load):
    return lambda text, **keys: (
        optarch.evaluate(load(text, **keys)).designs[0].metrics["unreliability"]
    )


@pytest.mark.parametrize(
    ("gate", "occurs"),
    [
        (A, lambda a, b, c: a),
        (f"<and>{A}<or>{B}<not>{C}</not></or></and>", lambda a, b, c: a and (b or not c)),
        (f"<xor>{A}{B}{C}</xor>", lambda a, b, c: a ^ b ^ c),
        (f"<iff>{A}{B}</iff>", lambda a, b, c: a == b),
        (f"<nand>{A}{B}</nand>", lambda a, b, c: not (a and b)),
        (f"<nor>{A}{B}</nor>", lambda a, b, c: not (a or b)),
        (f"<imply>{A}{B}</imply>", lambda a, b, c: b or not a),
        (f'<atleast min="2">{A}{B}<event name="c"/></atleast>', lambda *s: sum(s) >= 2),
        (f'<cardinality min="1" max="2">{A}{B}{C}</cardinality>', lambda *s: 1 <= sum(s) <= 2),
        (f'<and>{A}<constant value="true"/></and>', lambda a, b, c: a),
        ('<constant value="false"/>', lambda a, b, c: False),
    ],
)
def test_every_static_gate(chance, gate, occurs):
    expected = sum(
        math.prod(q if failed else 1 - q for q, failed in zip((0.1, 0.2, 0.4), state, strict=True))
        for state in itertools.product([0, 1], repeat=3)
        if occurs(*state)
    )
    assert chance(model(gate)) == pytest.approx(expected)


def test_a_negated_house_event_leaves_a_tree_coherent(load):
    rest = event("a", f"<exponential>{number(0.01)}{TIME}</exponential>")
    rest += '<define-house-event name="h"/>'
    tree = load(
        model(f'<and>{A}<not><house-event name="h"/></not></and>', rest), objectives=["max mttf"]
    )
    assert optarch.evaluate(tree).designs[0].metrics["mttf"] == pytest.approx(100)


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        (f"<exponential>{number(1e-15)}{TIME}</exponential>", 1e-14),
        (f"<exponential>{number(0.1)}{number(3)}</exponential>", -math.expm1(-0.3)),
        (f'<exponential><parameter name="p"/><div>{TIME}<int value="4"/></div></exponential>', -math.expm1(-0.05)),
        (f"<mul>{number(0.5)}<exponential>{number(0.1)}{TIME}</exponential></mul>", -math.expm1(-1) / 2),
        (f"<Weibull>{number(20)}{number(2)}{number(0)}{TIME}</Weibull>", -math.expm1(-0.25)),
        (f"<Weibull>{number(20)}{number(2)}{number(6)}{TIME}</Weibull>", -math.expm1(-0.04)),
        (f"<lognormal-deviate>{number(0.01)}{number(3)}{number(0.95)}</lognormal-deviate>", 0.01),
        (f"<uniform-deviate>{number(0.1)}{number(0.3)}</uniform-deviate>", 0.2),
        (f"<beta-deviate>{number(1)}{number(3)}</beta-deviate>", 0.25),
        (f"<histogram>{number(0)}<bin>{number(0.2)}{number(3)}</bin><bin>{number(0.4)}{number(1)}</bin></histogram>", 0.15),
        (f"<sub>{number(1)}{number(0.5)}<pow>{number(0.5)}{number(2)}</pow></sub>", 0.25),
    ],
)  # fmt: skip
def test_expressions(chance, body, expected):
    parameter = f'<define-parameter name="p"><add>{number(0.01) * 2}</add></define-parameter>'
    assert chance(model(A, event("a", body) + parameter)) == pytest.approx(
        expected, rel=1e-12, abs=0
    )


def test_a_private_name_is_local(load):
    inner = f'<define-gate name="g"><or>{A}{B}</or></define-gate>{event("a", number(0.5))}'
    rest = f'{EVENTS}<define-component name="t" role="private">{inner}</define-component>'
    found = optarch.cuts(load(model(f'<and>{A}<gate name="t.g"/></and>', rest)))
    assert [cut.blocks for cut in found.cuts] == [("a", "t.a"), ("a", "b")]


def group(name, factors, total="0.1"):
    factors = "".join(f"<factor>{number(each)}</factor>" for each in factors)
    total = total if total.startswith("<") else number(total)
    parts = f"<members>{A}{B}{C}</members><distribution>{total}</distribution><factors>{factors}</factors>"
    return f'<define-CCF-group name="g" model="{name}">{parts}</define-CCF-group>'


@pytest.mark.parametrize(
    ("name", "factors", "shares"),
    [
        ("beta-factor", [0.2], (0.8, 0, 0.2)),
        ("MGL", [0.2, 0.1], (0.8, 0.2 * 0.9 / 2, 0.02)),
        ("alpha-factor", [0.7, 0.2, 0.1], (0.7 / 1.4, 0.2 / 1.4, 0.3 / 1.4)),
        ("phi-factor", [0.7, 0.2, 0.1], (0.7, 0.2, 0.1)),
    ],
)
def test_common_cause_groups(chance, name, factors, shares):
    over_time = f"<exponential>{number(-math.log(0.9) / 10)}{TIME}</exponential>"
    one, two, three = (1 - 0.1 * share for share in shares)
    for total in ("0.1", over_time):
        found = chance(model(f"<or>{A}{B}</or>", group(name, factors, total)))
        assert found == pytest.approx(1 - one**2 * two**3 * three)


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        ("prob=0.25 dorm=0", 0.25),
        ("lambda = 0.1 dorm=0.5 cov=1", -math.expm1(-1)),
        ("lambda=0.2 phases=3", stats.gamma.cdf(10, 3, scale=5)),
        ("rate=20 shape=2", -math.expm1(-0.25)),
        ("mean=2 stddev=0.5", stats.lognorm.cdf(10, 0.5, scale=math.exp(2))),
    ],
)
def test_galileo_events(chance, data, expected):
    text = (
        f'toplevel "T"; // remark\n"T" vot1 "an event" /* ; */;\n"an event" {data};\nidle prob=1;'
    )
    assert chance(text) == pytest.approx(expected)


def test_a_deep_tree_overflows_no_stack(chance, load):
    lines = [f"g{at} {('or', 'and')[at % 2]} g{at + 1} e{at % 2};" for at in range(3000)]
    text = "toplevel g0;" + "\n".join(lines) + "g3000 prob=0.5; e0 prob=0.1; e1 prob=0.2;"
    assert chance(text) == pytest.approx(0.1 + 0.9 * 0.2 * 0.5)
    assert optarch.cuts(load(text)).by_size == {1: 1, 2: 1}
    assert chance(model("<not>" * 3001 + A + "</not>" * 3001)) == pytest.approx(0.9)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('<!DOCTYPE x [<!ENTITY e "0.1">]>' + model(A), "line 1: tree: XML entities are never"),
        ('<!DOCTYPE x SYSTEM "x.dtd">' + model(A, event("a", number("0.&e;1"))), "entities"),
        (model(A)[:-5], "not well-formed"),
        ("<html/>", "no Open-PSA model"),
        (model(f"<pand>{A}{B}</pand>"), "line 3: tree: <pand> cannot be read"),
        (model(A, EVENTS + '<define-substitution name="s"/>'), "<define-substitution>"),
        (model(A, event("a", f"<GLM>{number(0) * 3}{TIME}</GLM>")), "line 4: tree.events.a: <GLM>"),
        (model(A, event("a", number(1.5))), "1.5 is no probability"),
        (model(A, event("a", number("nan"))), "is no number"),
        (model(A, event("a", f"<div>{number(1)}{number(0)}</div>")), "<div> has no value"),
        (model(A, event("a", f"<exponential>{number(-1)}{TIME}</exponential>")), "line 4"),
        (model(A, event("a", '<parameter name="p"/>') + '<define-parameter name="p"><parameter name="p"/></define-parameter>'), "depends on itself"),
        (model(A, event("a", '<parameter name="p"/>') + f'<define-parameter name="p" unit="fit">{number(1)}</define-parameter>'), "unit 'fit'"),
        (model(A, ""), "'a' has no probability"),
        (model(A, EVENTS * 2), "defined twice"),
        (model('<gate name="g"/>'), "'g' is not defined"),
        (model('<gate name="a"/>'), "is a basic-event, not a gate"),
        (model('<or><gate name="top"/></or>'), "circle: top -> top"),
        (model(f"<not>{A}{B}</not>"), "<not> has 2 inputs"),
        (model(f'<atleast min="3">{A}{B}</atleast>'), "3 of its 2"),
        (model(A, f'{EVENTS}<define-gate name="other">{B}</define-gate>'), "2 top gates"),
        pytest.param(model("<not>" * 10_001), "limit of 10,000 deep", id="deep"),
        (model(A, group("MGL", [0.1] * 3)), "no place for level 4"),
        (model(A, group("phi-factor", [0.5] * 3)), "do not add up"),
        ("toplevel T;\nT pand a b; a prob=1; b prob=1;", "line 2: tree: 'pand' cannot be read"),
        ("toplevel a; F fdep a b; a prob=1; b prob=1;", "'fdep'"),
        ("toplevel T; T or a; a lambda=1 repair=2;", "repair"),
        ("toplevel T; T 2of3 a a; a prob=1;", "has 2 inputs"),
        ("toplevel T; T or a\na prob=1;", "';' missing"),
        ("toplevel T; T or a; a prob=1", "no ';'"),
        ("toplevel T; T or a;", "'a' is not defined"),
        ("T or a; a prob=1;", "no toplevel"),
        ("", "empty"),
    ],
)  # fmt: skip
def test_what_is_not_read_is_refused_by_name(load, text, message):
    with pytest.raises(optarch.InputError) as raised:
        load(text)
    assert message in str(raised.value)
