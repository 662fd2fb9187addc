"""Adds parameters, decisions, discounts and scenarios to a plain problem. All invented."""

import json

_FAILURE_KEYS = ("mtbf", "failure_rate", "failure_probability", "mttr")


def _units(node):
    """Every mapping with a price."""
    if isinstance(node, dict) and isinstance(node.get("cost"), int | float):
        yield node
    for child in node.values() if isinstance(node, dict) else node:
        if isinstance(child, dict | list):
            yield from _units(child)


def _scale_failures(rng, block, factor):
    """Multiply some failure data by a formula whose values lie from 0 to 1."""
    for unit in _units(block):
        keys = [key for key in _FAILURE_KEYS if key in unit]
        if keys and rng.random() < 0.7:
            key = rng.choice(keys)
            unit[key] = f"= ({str(unit[key]).lstrip('=')}) * ({factor})"


def _scale_prices(rng, block, factor):
    for unit in list(_units(block)):
        if rng.random() < 0.7:
            unit["cost"] = f"= {unit['cost']} * ({factor})"


def decorate(rng, document):
    document = json.loads(json.dumps(document))
    blocks = list(document["blocks"].values())
    parameters = document.setdefault("parameters", {})
    if rng.random() < 0.4 and "scenarios" not in document:
        parameters |= {"strain": 0.8, "wanted": 1}
        document["scenarios"] = {
            "calm": {"share": 0.7, "strain": 0.3},
            "rush": {"share": "30%", "strain": 1, "wanted": 2},
        }
        _scale_failures(rng, rng.choice(blocks), "strain")
        for block in blocks:
            if "parts" in block and "kind" not in block and rng.random() < 0.5:
                block["need"] = "= wanted"
    if rng.random() < 0.4:
        plans = {"thin": {"care": 1, "price": 0.5}, "full": {"care": 0.2, "price": 1.25}}
        document.setdefault("decide", {})["plan"] = plans
        for block in rng.sample(blocks, min(2, len(blocks))):
            _scale_failures(rng, block, "plan.care")
            if rng.random() < 0.5:
                _scale_prices(rng, block, "plan.price")
    if rng.random() < 0.5:
        block = rng.choice(blocks)
        block.setdefault("decide", {})["grade"] = rng.choice(["1..2", [1, 1.5, 4]])
        _scale_failures(rng, block, "1 / grade")
        _scale_prices(rng, block, "grade / 2")
        if "parts" in block and "kind" not in block and rng.random() < 0.5:
            block["count"] = "= 1 .. ceil(grade) + 1"
    if rng.random() < 0.5:
        block = rng.choice(blocks)
        if rng.random() < 0.3:
            _scale_failures(rng, block, "count / (count + 1)")
        _scale_prices(rng, block, rng.choice(["1 if count < 2 else 0.4", "0.5 + 1 / count"]))
    return document
