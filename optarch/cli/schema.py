"""`optarch schema`."""

import json
from pathlib import Path
from typing import Annotated

from typer import Option

from optarch.cli.terminal import tell_written
from optarch.outputs.files import check_output, write_atomically


def schema(
    markdown: Annotated[
        bool, Option("--markdown", help="Give every key as a page to read instead.")
    ] = False,
    out: Annotated[Path | None, Option("--out", help="Write it to this file.")] = None,
    as_json: Annotated[bool, Option("--json", hidden=True)] = True,  # it is JSON anyway
) -> None:
    """Print the JSON Schema of problem files, for editors."""
    from optarch.problem.schema import json_schema, key_reference

    text = key_reference() if markdown else json.dumps(json_schema(), indent=2) + "\n"
    if out is None:
        print(text, end="", flush=True)
    else:
        check_output(out)
        write_atomically(out, text)
        tell_written(out)
