"""The command as a whole: its start, its examples, and how it ends."""

import subprocess
import sys
from pathlib import Path

import pytest

import optarch
from tests.conftest import ROOT

EXAMPLES = sorted(path.stem for path in (ROOT / "problems").glob("*.yaml"))


def libraries_loaded_by(*arguments):
    script = (
        "import sys\nfrom optarch.cli.main import main\n"
        f"try: main({list(arguments)})\n"
        "finally: print(*{name.partition('.')[0] for name in sys.modules}, file=sys.stderr)"
    )
    ran = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, cwd=ROOT)
    assert ran.returncode == 0, ran.stderr
    return set(ran.stderr.split())


HEAVY = {"scipy", "pandas", "matplotlib", "pymoo", "deap", "openpyxl"}


@pytest.mark.parametrize("arguments", [["--help"], ["solve", "--help"], ["--version"]])
def test_help_loads_no_numerical_library(arguments):
    assert not libraries_loaded_by(*arguments) & {"numpy", "moocore", *HEAVY}


def test_a_small_solve_loads_numpy_and_nothing_heavier():
    loaded = libraries_loaded_by("solve", "problems/control-computer.yaml")
    assert "numpy" in loaded
    assert not loaded & HEAVY


def test_version(command):
    assert command("--version") == (0, f"optarch {optarch.__version__}\n", "")


def test_every_example_is_listed(command):
    assert [each["name"] for each in command("example", "--json").json["examples"]] == EXAMPLES


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_example_is_written_whole_and_proved_without_a_warning(command, name):
    assert command("example", name).status == 0
    solved = command("solve", f"{name}.yaml")
    assert (solved.status, solved.err) == (0, "")
    continuous = name == "reliability-redundancy"
    assert ("not proved optimal" if continuous else "Proved optimal") in solved.out


@pytest.mark.parametrize("mine", ["testing-or-redundancy.yaml", "testing-or-redundancy.csv"])
def test_an_example_is_never_written_over_a_file(command, mine):
    Path(mine).write_text("mine")
    outcome = command("example", "testing-or-redundancy")
    assert outcome.status == 2
    assert f"{mine}: it already exists" in outcome.err
    assert [path.read_text() for path in Path().glob("testing-*")] == ["mine"]


@pytest.mark.parametrize(
    ("arguments", "told"),
    [
        (["example", "fyfe"], "fyffe"),
        (["solve", "absent.yaml"], "absent.yaml"),
        (["solve", "problems"], "problems"),
        (["solve", "problems/fyffe.yaml", "--method", "hybird"], "hybrid"),
        (["solve", "problems/fyffe.yaml", "--objective", "min wieght"], "weight"),
        (["solve", "problems/fyffe.yaml", "--constraint", "cost 9"], "cost 9"),
        (["solve", "problems/fyffe.yaml", "--seed", "-1"], "seed"),
        (["solve", "problems/fyffe.yaml", "--budget", "0"], "budget"),
        (["solve", "problems/fyffe.yaml", "--time-limit", "nan"], "time limit"),
        (["solve", "problems/fyffe.yaml", "--mission-time", "0"], "mission time"),
        (["solve", "problems/fyffe.yaml", "--out", "result.doc"], ".xlsx"),
        (["evaluate", "problems/fyffe.yaml"], "--design"),
        (["evaluate", "problems/pump-station.yaml", "--at", "soon"], "soon"),
    ],
)
def test_bad_input_ends_in_words_on_standard_error(command, arguments, told):
    outcome = command(*arguments, "--json")
    assert (outcome.status, outcome.out) == (2, "")
    assert outcome.err.startswith("error: ")
    assert told in outcome.err
