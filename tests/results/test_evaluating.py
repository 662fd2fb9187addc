import json
import math

import pytest

import optarch

PUMP = {"name": "pump", "mtbf": "1000 h", "mttr": "10 h", "cost": 0.1}
VALVE = {"name": "valve", "failure_rate": "1e-4 /h", "repair_rate": "0.5 /h", "cost": 0.2}
PROBLEM = {
    "mission_time": 100,
    "blocks": {"pumps": {"parts": [PUMP]}, "design": {"count": 1, "parts": [VALVE]}},
    "objectives": ["max reliability", "max availability"],
    "constraints": ["cost <= 0.3"],
}
ONE, TWO = ({"pumps": {"pump": count}, "design": {"valve": 1}} for count in (1, 2))


def test_metrics_and_blocks_by_hand():
    one, two = optarch.evaluate(PROBLEM, [ONE, TWO]).designs
    assert (one.metrics["cost"], one.feasible, two.feasible) == (0.3, True, False)
    pumps = 1 - (1 - math.exp(-0.1)) ** 2
    assert two.blocks["pumps"]["reliability"] == pytest.approx(pumps, rel=1e-14)
    assert two.metrics["reliability"] == pytest.approx(pumps * math.exp(-0.01), rel=1e-14)
    assert one.metrics["availability"] == pytest.approx(1000 / 1010 * 0.5 / 0.5001, rel=1e-14)


def test_curves_by_hand():
    def up(rate, repair, hours):
        return (repair + rate * math.exp(-(rate + repair) * hours)) / (rate + repair)

    curves = optarch.evaluate(PROBLEM, ONE, at=[0, "90 min", "1 d"]).designs[0].curves
    assert curves["time"] == [0, 1.5, 24]
    assert curves["reliability"] == pytest.approx([math.exp(-1.1e-3 * t) for t in curves["time"]])
    expected = [1 - up(1e-3, 0.1, t) * up(1e-4, 0.5, t) for t in curves["time"]]
    assert curves["unavailability"] == pytest.approx(expected, rel=1e-9)


def test_a_curve_that_the_data_cannot_give_is_left_out_in_words():
    bare = {
        "mission_time": 1,
        "blocks": {"a": {"count": 1, "parts": [{"name": "x", "mtbf": 9000}]}},
    }
    result = optarch.evaluate(bare | {"objectives": "max reliability"}, at=[1])
    assert "availability" not in result.designs[0].curves
    assert result.notes[0].startswith("A(t) is left out")


def test_designs_come_in_any_wrapping_even_with_a_block_named_design(tmp_path):
    result = optarch.evaluate(PROBLEM, TWO)
    result.save(tmp_path / "result.json")
    (tmp_path / "list.json").write_text(json.dumps([TWO]))
    files = tmp_path / "result.json", tmp_path / "list.json"
    for given in (TWO, [TWO], result, result.designs, result.designs[0], result.to_dict(), *files):
        assert [each.design for each in optarch.evaluate(PROBLEM, given).designs] == [TWO]


def test_every_wrong_design_in_a_file_is_told_with_its_line(tmp_path):
    (tmp_path / "designs.yaml").write_text("- {pumps: {pmup: 1}}\n- {pumps: {pump: 9}}\n")
    with pytest.raises(
        optarch.InputError, match=r"(?s)designs.yaml, line 1.*'pump'.*designs.yaml, line 2.*9"
    ):
        optarch.evaluate(PROBLEM, tmp_path / "designs.yaml")


def test_a_result_of_a_later_format_is_refused():
    with pytest.raises(optarch.InputError, match="format 2 is unknown"):
        optarch.evaluate(PROBLEM, {"format": 2, "designs": [{"design": ONE}]})
