"""The `optarch` command. Each command imports its libraries only when it runs."""

import atexit
import gc
import os
import sys
import warnings
from typing import Annotated, Any

import typer

from optarch.cli import (
    compare,
    cuts,
    evaluate,
    example,
    fit,
    growth,
    report,
    schema,
    search,
    simulate,
    sweep,
)
from optarch.cli.table_notes import printing_table_notes
from optarch.inputs.errors import InputError, InputWarning
from optarch.numerics.limits import OutOfReachError
from optarch.outputs.text import printable
from optarch.version import __version__

_OBJECTS_A_COLLECTION = 200_000

app = typer.Typer(
    help="Find the most dependable hardware and software architecture for the money.",
    epilog="Start with: optarch example control-computer && optarch solve control-computer.yaml",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
for command in (
    example.example,
    evaluate.evaluate,
    search.solve,
    search.front,
    sweep.sweep,
    report.report,
    simulate.simulate,
    cuts.cuts,
    compare.compare,
    fit.fit,
    growth.growth,
    schema.schema,
):
    app.command()(command)


@app.callback(invoke_without_command=True)
def _options(
    version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False,
) -> None:
    if version:
        print(f"optarch {__version__}")
        raise typer.Exit


def main(arguments: list[str] | None = None) -> None:
    """Run a command. Bad input ends in a message and exit status 2, never in a traceback."""
    if arguments is None:
        _start_lightly()
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    with warnings.catch_warnings(), printing_table_notes(arguments):
        warnings.simplefilter("default", InputWarning)
        warnings.showwarning = _show_warning
        try:
            app(arguments, prog_name="optarch")
        except InputError as error:
            for line in str(error).split("\n"):
                _tell("error", line)
            sys.exit(2)
        except OutOfReachError as error:
            _tell("error", f"it cannot be worked out: {error}. Narrow the counts, or split it.")
            sys.exit(2)
        except MemoryError:
            _tell("error", "there is not enough memory. Narrow the counts, or split the problem.")
            sys.exit(2)
        except OSError as error:
            _tell("error", f"{error.filename or 'cannot write the output'}: {error.strerror}.")
            os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # or it fails again on exit
            sys.exit(2)


def _start_lightly() -> None:
    """Spare a process of our own what would take a quarter of a small solve's time."""
    # The objects of the imports all stay, so collecting them often, or at exit, gains nothing.
    gc.set_threshold(_OBJECTS_A_COLLECTION)
    atexit.register(gc.freeze)
    # pydantic would look through every installed package for plug-ins of its own.
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")


def _show_warning(message: Warning | str, *where: Any, **more: Any) -> None:
    _tell("warning", str(message))


def _tell(what: str, message: str) -> None:
    print(f"{what}: {printable(message)}", file=sys.stderr)
