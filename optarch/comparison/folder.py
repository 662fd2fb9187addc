"""A study's folder: a manifest that says which study it is, and a journal of what is finished."""

import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Literal

from filelock import FileLock, Timeout
from pydantic import BaseModel, ValidationError

from optarch.comparison.records import RECORD, Key, Proof, Record, Run, versions
from optarch.comparison.study import Study
from optarch.inputs.errors import InputError, Place, warn
from optarch.outputs.files import write_atomically
from optarch.problem.spec import FORMAT, check_format

MANIFEST, JOURNAL, _LOCK = "manifest.json", "journal.jsonl", ".optarch-lock"
_ELSEWHERE = "Choose another folder."


class Manifest(BaseModel):
    format: int = FORMAT
    kind: Literal["optarch study"]
    name: str
    budget: int
    """That of the runs whose records name none."""
    budgets: list[int] = []
    boxes: list[str] = ["grey"]
    seeds: list[int]
    problems: dict[str, dict[str, Any]]
    methods: dict[str, dict[str, Any]]
    versions: dict[str, str]


class Journal:
    """The finished runs and proofs. Given a path, each is on the disk before `add` returns."""

    def __init__(self, path: Path | None = None, budget: int = 0) -> None:
        self.runs: dict[Key, Run] = {}
        self.proofs: dict[str, Proof] = {}
        self._path, self._budget = path, budget
        if path and path.exists():
            self._read(path)

    def add(self, record: Record) -> None:
        if self._path:
            # Python's own encoder, since it can write any text that a name or an error holds.
            line = json.dumps(record.model_dump(), separators=(",", ":")) + "\n"
            with _refusing(self._path), self._path.open("ab") as file:
                file.write(line.encode())
                file.flush()
                os.fsync(file.fileno())
        self._hold(record)

    def _hold(self, record: Record) -> None:
        if isinstance(record, Run):
            self.runs[record.key] = record
        else:
            self.proofs[record.problem] = record

    def _read(self, path: Path) -> None:
        whole = 0
        with _refusing(path), path.open("r+b") as file:
            for number, line in enumerate(file, 1):
                if not line.endswith(b"\n"):  # torn by a kill
                    file.truncate(whole)
                    break
                whole += len(line)
                try:
                    self._hold(RECORD.validate_python({"budget": self._budget} | json.loads(line)))
                except (ValueError, TypeError):
                    warn("this line is damaged, and is passed over.", Place(str(path), number))


@contextmanager
def open_folder(folder: Path, study: Study) -> Iterator[Journal]:
    """Hold a new folder, or this study's, against other commands, and give its journal."""
    with _refusing(folder):
        _admit(folder, study)  # first without the lock, so that a refusal leaves no file behind
        folder.mkdir(parents=True, exist_ok=True)
        lock = FileLock(folder / _LOCK)
        try:
            lock.acquire(timeout=0)
        except Timeout:
            cure = "Wait for it to end, or choose another folder."
            raise InputError("another command is at work here", cure, Place(str(folder))) from None
    try:
        manifest = _admit(folder, study)
        write_atomically(folder / MANIFEST, json.dumps(manifest.model_dump(), indent=1) + "\n")
        yield Journal(folder / JOURNAL, manifest.budget)
    finally:
        lock.release()


def _admit(folder: Path, study: Study) -> Manifest:
    """The manifest that the folder has once the study joins what is there."""
    new = Manifest(
        kind="optarch study",
        name=study.name,
        budget=study.budget,
        budgets=list(study.budgets),
        boxes=list(study.boxes),
        seeds=list(study.seeds),
        problems={subject.name: subject.facts() for subject in study.subjects},
        methods={entrant.name: entrant.facts() for _, entrant in study.pairs},
        versions=versions(),
    )
    old = _read_manifest(folder)
    if old is None:
        return new
    if difference := next(_differences(old, new), None):
        cause = f"this folder holds a different study: {difference}"
        raise InputError(cause, _ELSEWHERE, Place(str(folder)))
    new.seeds, new.methods = sorted({*old.seeds, *new.seeds}), old.methods | new.methods
    new.budget, new.boxes = old.budget, sorted({*old.boxes, *new.boxes})
    return new


def _read_manifest(folder: Path) -> Manifest | None:
    path = folder / MANIFEST
    if folder.exists() and not folder.is_dir():
        raise InputError("this is a file, not a folder", _ELSEWHERE, Place(str(folder)))
    if not path.exists():
        names = (entry.name for entry in folder.iterdir()) if folder.exists() else ()
        if all(name.startswith((".optarch-", ".DS_Store")) for name in names):
            return None
        cure = "Choose a new or empty folder."
        raise InputError("this folder holds other files, and no study", cure, Place(str(folder)))
    foreign = InputError("this is no study's manifest, or is damaged", _ELSEWHERE, Place(str(path)))
    try:
        document = json.loads(path.read_bytes())
    except ValueError:
        raise foreign from None
    try:
        if isinstance(document, dict) and document.get("kind") == "optarch study":
            check_format(document.get("format"))
        return Manifest.model_validate(document)
    except InputError as error:
        raise error.placed(Place(str(path))) from None
    except ValidationError:
        raise foreign from None


def _differences(old: Manifest, new: Manifest) -> Iterator[str]:
    """Whatever would make the runs in the folder wrong for the new study, or drop them from it."""
    for name, facts in old.problems.items():
        if name not in new.problems:
            yield f"it has the problem {name!r}, which this one lacks"
        elif facts.get("hash") != new.problems[name]["hash"]:
            yield f"its problem {name!r} has other figures, objectives or constraints"
        elif facts.get("task") != new.problems[name]["task"]:
            yield f"its task for {name!r} is {facts.get('task')}"
    for budget in sorted({old.budget, *old.budgets} - set(new.budgets)):
        others = " or ".join(f"{each:,}" for each in new.budgets)
        yield f"its budget is {budget:,}, not {others} (to add a budget, give both)"
    for name, facts in old.methods.items():
        now, settings = new.methods.get(name, facts), facts.get("settings", {})
        # A setting that a later release adds must not lock a study out.
        changed = any(now["settings"].get(key) != value for key, value in settings.items())
        if now.get("method") != facts.get("method") or changed:
            yield f"its method {name!r} has other settings (to compare both, rename this one)"


@contextmanager
def _refusing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        cause = f"the study cannot be kept here: {str(error.strerror or error).lower()}"
        cure = "Mend that and run the same command again, or choose another folder."
        raise InputError(cause, cure, Place(str(path))) from None
