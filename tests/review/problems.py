"""Small problems for the review's tests. All figures are invented."""

from pathlib import Path

EXAMPLES = Path(__file__).parents[2] / "problems"
HOSTILE = ["<b>x", "=1+1", "[red]", "$a_$", "Насос", "</script><img src=x>", "{{ 7 * 7 }}"]


def pool(count="1..3", name="unit", **figures):
    return {"count": count, "parts": [{"name": name, **figures}]}


def two_pools(**top):
    """Its front has a design for each cost from 3 to 6."""
    blocks = {
        "a": pool(reliability=0.9, cost=1),
        "b": pool(reliability=0.99, cost=2),
    }
    return {"blocks": blocks, "objectives": ["max reliability"], "constraints": ["cost <= 6"]} | top


def hostile():
    """Names that mean something in HTML, a spreadsheet, rich, mathtext or a template.

    The limit lets every block change from today's design, so that a comparison names them all.
    """
    blocks = {
        name: pool("1..2", name, mtbf=1000 + 100 * k, mttr=5, **{"=cost": 1 + k})
        for k, name in enumerate(HOSTILE)
    }
    return {
        "name": " ".join(HOSTILE),
        "description": "<i>\x1b[31m",
        "resources": ["=cost"],
        "blocks": blocks,
        "objectives": ["max availability", "min =cost"],
        "constraints": ["=cost <= 56"],
        "design": {name: {name: 1} for name in HOSTILE},
    }


def odd_problems():
    """Problems at the edges of what a review can say, by name."""
    perfect = {"a": {"count": 1, "parts": [{"name": "real", "reliability": 0.9, "cost": 1}]}}
    perfect["a"]["parts"].append({"name": "ideal", "reliability": 1, "cost": 5})
    return {
        "nothing-to-decide": two_pools(blocks={"a": pool(2, reliability=0.9, cost=1)}),
        "infeasible": two_pools(constraints=["cost <= 6", "reliability >= 0.9999"]),
        "never-works": two_pools(blocks={"a": pool(reliability=0.9, cost=1) | {"need": 4}}),
        "never-fails": two_pools(blocks=perfect),
        "no-resources": two_pools(resources=[], blocks={"a": pool(mtbf=9, mttr=1)}, constraints=[])
        | {"objectives": ["max availability"]},
        "free": two_pools(blocks={"a": pool(reliability=0.9)}, constraints=[]),
        "cheapest": two_pools(objectives=["min cost"], constraints=[]),
        "reversed": two_pools(objectives=["min reliability", "max cost"], constraints=[]),
        "many-nines": two_pools(blocks={"a": pool("1..6", failure_probability=1e-50, cost=1)}),
        "today-is-dead": two_pools(
            blocks={"a": pool("0..3", reliability=0.9, cost=1)}, design={"a": {}}
        ),
        "two-measures": two_pools(
            blocks={
                "a": pool(mtbf=1000, mttr=1, cost=1),
                "b": pool(mtbf=9000, mttr=200, cost=1),
            },
            mission_time=100,
            objectives=["max reliability", "max availability"],
            constraints=["cost <= 5"],
        ),
    }


def mixed_models():
    """A small problem for each mechanism beyond blocks in series, by name."""
    disks = {"count": "2..8", "need": "= k", "failure_rate": "= rate", "mttr": 5, "cost": "= 9 / k"}
    servers = {"count": "2..4", "need": "= demand", "availability": 0.9, "cost": 5}
    scenarios = {"peak": {"share": 0.25, "demand": 2}, "night": {"share": 0.75}}
    lone = {"count": "1..2", "mtbf": 100, "mttr": 10, "cost": 1}
    zones = {"zone": {"copies": 2, "availability": 0.9, "cost": 5}}
    web = {"web": {"count": "1..2", "availability": 0.99, "cost": 1}}
    rules = [
        {"when": "up > 0", "rate": "up / 100 h", "then": {"up": "up - 1"}},
        {"when": "up < n", "rate": "0.1 /h", "then": {"up": "up + 1"}},
    ]
    chain = {"kind": "markov", "decide": {"n": "1..3"}, "state": {"up": "n"}, "rules": rules}
    return {
        "formulas": {
            "parameters": {"rate": {"value": "1e-2 /h", "error_factor": 10}},
            "decide": {"k": "1..2"},
            "blocks": {"disks": disks},
            "metrics": {"total": "cost + 1000 * unavailability"},
            "objectives": ["min total"],
            "constraints": ["disks.count - k <= 5"],
        },
        "scenarios": {
            "parameters": {"demand": 1},
            "scenarios": scenarios,
            "blocks": {"servers": servers},
            "objectives": ["min unavailability", "min cost"],
            "constraints": ["peak.availability >= 0.9"],
        },
        "mttf": {
            "blocks": {"boards": {"count": "1..2", "mtbf": 1000, "cost": 1}},
            "objectives": ["max mttf"],
        },
        "outages": {
            "blocks": {"a": lone, "b": lone},
            "works": "a or b",
            "objectives": ["min cost"],
            "constraints": ["mtbf >= 1000 h", "faults_tolerated >= 1"],
        },
        "negation": {
            "blocks": {"pump": lone, "trip": {"availability": 0.2}},
            "works": "pump and not trip",
            "objectives": ["max availability"],
        },
        "deployment": {
            "blocks": {"cloud": {"kind": "deployment", "places": zones, "services": web}},
            "objectives": ["min unavailability", "min cost"],
        },
        "chain": {
            "blocks": {"pair": chain | {"down": "up == 0", "cost": "= n"}},
            "objectives": ["min cost"],
            "constraints": ["availability >= 0.98"],
        },
    }
