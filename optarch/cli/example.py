"""`optarch example`."""

import re
from pathlib import Path
from typing import Annotated

from typer import Argument

from optarch.cli import options
from optarch.cli.terminal import say, show_json, show_table
from optarch.inputs.errors import InputError, Place, suggest
from optarch.outputs.files import write_atomically


def example(
    name: Annotated[str | None, Argument(help="The example to write here.")] = None,
    as_json: options.Json = False,
) -> None:
    """List the bundled problems, or write one here to edit."""
    examples = {path.stem: path for path in sorted(_folder().glob("*.yaml"))}
    if name is None:
        _list(examples, as_json)
        return
    name = name.removesuffix(".yaml")
    if name not in examples:
        raise InputError(f"there is no example {name!r}", suggest(name, examples))
    written = _copy(examples[name])
    if as_json:
        show_json({"written": written})
    else:
        say(f"Wrote {' and '.join(written)}. Next: optarch solve {name}.yaml")


def _folder() -> Path:
    """Inside the package when it came from a wheel; beside it in a checkout."""
    package = Path(__file__).parent.parent
    return (
        package / "_problems" if (package / "_problems").is_dir() else package.parent / "problems"
    )


def _list(examples: dict[str, Path], as_json: bool) -> None:
    from optarch.inputs.documents import read_document

    documents = {name: read_document(path) for name, path in examples.items()}
    titles = {name: each["name"] for name, each in documents.items() if isinstance(each, dict)}
    if as_json:
        show_json({"examples": [{"name": name, "title": title} for name, title in titles.items()]})
    else:
        show_table(["example", "what it is"], titles.items())
        say("\nWrite one here with: optarch example NAME")


def _copy(source: Path) -> list[str]:
    """Write the example and the files that it names, never over another file."""
    named = re.findall(r"[\w-]+\.(?:csv|dft)", source.read_text(encoding="utf-8"))
    tables = [path for name in dict.fromkeys(named) if (path := source.with_name(name)).exists()]
    missing = [
        path
        for path in tables
        if not (Path(path.name).is_file() and Path(path.name).read_bytes() == path.read_bytes())
    ]
    for path in (source, *missing):
        if Path(path.name).exists() or Path(path.name).is_symlink():
            raise InputError("it already exists", "Move it away first.", Place(path.name))
    for path in (*missing, source):
        write_atomically(Path(path.name), path.read_bytes())
    return [path.name for path in (source, *missing)]
