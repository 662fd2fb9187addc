"""What programs can rely on, as a set of lines.

`python -m tests.promises.surface` adds today's lines to released.txt. It never removes one.
"""

import inspect
import json
import tempfile
from pathlib import Path

import typer

import optarch
import optarch.testing
from optarch.cli.main import app
from optarch.problem.schema import json_schema
from optarch.search.evolution.registry import find_method, method_names

RELEASED = Path(__file__).with_name("released.txt")
STORED = Path(__file__).with_name("format-1")

# The documented members of each public type.
MEMBERS = {
    "Problem": "name sizes sample evaluate decode encode",
    "Result": "designs status method seed evaluations seconds gap failed notes history problem "
    "to_dict to_frame plot save",
    "Evaluation": "design metrics feasible blocks curves states confidence",
    "Review": "status recommendation knee front steps importance limits tornado uncertainty "
    "confident to_dict html plot save",
    "Simulation": "estimates design origin notes to_dict",
    "Estimate": "mean low high formula agrees runs failures",
    "GrowthResult": "fits best model to_dict to_frame plot save",
    "Fit": "model converged parameters log_likelihood aic remaining_faults intensity",
    "Sweep": "points notes to_dict to_frame plot save",
    "Cuts": "count by_size cuts to_dict",
    "GrowthModel": "mean intensity remaining_faults probabilities time_to_clear plot to_dict",
    "Comparison": "notes to_dict to_frame plot",
    "Run": "sizes rng budget evaluations wants_front sample mutate evaluate box block_evaluations "
    "tables neighbours decode",
    "Batch": "genes scores violation slack metrics",
}


def released():
    return set(RELEASED.read_text(encoding="utf-8").splitlines())


def today():
    return {*_library(), *_flags(), *_file_keys(), *_answers()}


def _signature(name, function):
    parameters = inspect.signature(function).parameters.values()
    yield f"{name} requires ({', '.join(p.name for p in parameters if p.default is p.empty)})"
    for place, each in enumerate(parameters):
        where = "by keyword" if each.kind is each.KEYWORD_ONLY else f"at {place}"
        default = "" if each.default is each.empty else f"={each.default!r}"
        yield f"{name} takes {each.name}{default} {where}"


def _library():
    for name in optarch.testing.__all__:
        yield from _signature(f"optarch.testing.{name}", getattr(optarch.testing, name))
    yield from _signature("Promises", optarch.Promises)
    for name in optarch.__all__:
        value = getattr(optarch, name)
        yield f"optarch.{name}"
        if inspect.isfunction(value):
            yield from _signature(f"optarch.{name}", value)
        elif inspect.isabstract(value):
            yield f"{name} leaves open {', '.join(sorted(value.__abstractmethods__))}"
            for method in value.__abstractmethods__:
                yield from _signature(f"{name}.{method}", getattr(value, method))


def _flags():
    for name, command in typer.main.get_command(app).commands.items():
        yield from (f"command {name} {flag}" for each in command.params for flag in each.opts)


def _file_keys():
    schema = json_schema()
    for name, definition in {"problem": schema, **schema["$defs"]}.items():
        yield from (f"key {name}.{key}" for key in definition.get("properties", ()))
    for name in method_names():
        method = find_method(name)
        if method.search.__module__.startswith("optarch."):
            yield f"method {name}"
            settings = list(inspect.signature(method.search).parameters)[1:]
            yield from (f"method {name} has {setting}" for setting in settings)


def _members(value):
    kind = type(value).__name__
    for name in MEMBERS[kind].split():
        member = getattr(value, name)
        yield f"{kind}.{name}"
        if inspect.ismethod(member):
            yield from _signature(f"{kind}.{name}", member)


def _keys(path, node):
    if isinstance(node, dict):
        for key, value in node.items():
            yield f"json {path}.{key}"
            if key != "design":
                yield from _keys(f"{path}.{key}", value)
    elif isinstance(node, list):
        for item in node:
            yield from _keys(f"{path}[]", item)


def _answers():
    """Members, JSON keys and columns, read off real answers."""
    small, seen = STORED / "small.yaml", []

    link = {"kind": "markov", "transitions": [["up", "down", 1], ["down", "up", 9]], "down": "down"}
    chain = {"blocks": {"link": link}, "objectives": "max availability"}

    def spy(run):
        seen.extend([run, run.evaluate(run.sample(5))])

    solved = optarch.solve(STORED / "every-kind.yaml")
    answers = {
        "solve": solved,
        "infeasible": optarch.solve(optarch.load(small, constraints="cost <= 0")),
        "evaluate": optarch.evaluate(small, at=[1]),
        "report": optarch.report(small, draws=5),
        "simulate": optarch.simulate(small, runs=1000),
        "cuts": optarch.cuts(small),
        "sweep": optarch.sweep(STORED / "formulas.yaml", {"rebuild": ["1 d", "9 d"]}),
        "confidence": optarch.solve(STORED / "formulas.yaml", confidence=0.9),
        "states": optarch.evaluate(chain, states=True),
        "growth": optarch.growth_model("jelinski-moranda", faults=20, rate=0.1),
        "fit": optarch.fit(STORED / "log.csv", target_intensity=1e-4),
    }
    with tempfile.TemporaryDirectory() as folder:
        answers["compare"] = optarch.compare(
            small, ["random", {"method": spy, "fronts": True}], 2, 20, out=folder, figures="none"
        )
        yield from (f"study file {path.name}" for path in Path(folder).glob("[!.]*"))
        for table in Path(folder).glob("*.csv"):
            header = table.read_text(encoding="utf-8-sig").splitlines()[0]
            yield from (f"column {table.name} {column}" for column in header.split(","))
    for name, answer in answers.items():
        yield from _members(answer)
        yield from _keys(name, json.loads(json.dumps(answer.to_dict())))
    estimate = answers["simulate"].estimates["availability"]
    for value in (solved.problem, solved.designs[0], estimate, answers["fit"].fits[0], *seen[:2]):
        yield from _members(value)


if __name__ == "__main__":
    RELEASED.touch()
    RELEASED.write_text("\n".join(sorted(released() | today())) + "\n", encoding="utf-8")
