"""From a study file, flags or Python's arguments to a checked study."""

import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from optarch.comparison.generators import generate
from optarch.comparison.study import EXACT, Entrant, Study, Subject
from optarch.comparison.study_file import (
    FamilyEntry,
    MethodEntry,
    ProblemEntry,
    Question,
    StudySpec,
    as_list,
    checked,
)
from optarch.inputs.documents import read_document
from optarch.inputs.errors import InputError, suggest, under
from optarch.inputs.located import quoted
from optarch.inputs.table_paths import is_table
from optarch.problem.loading import load
from optarch.search.evolution.registry import Method, as_method, check_fit, method_names
from optarch.search.evolution.settings import read_settings
from optarch.specs.base import Reading

T = TypeVar("T")


def plan(problems: object, arguments: Mapping[str, Any]) -> Study:
    """`arguments` are keys of a study file. Those that are not None overrule the file's."""
    entries = as_list(problems)
    given = {key: value for key, value in arguments.items() if value is not None}
    flags = checked(StudySpec, {"problems": entries, **given})
    reading = _study_file(entries)
    try:
        spec = checked(StudySpec, reading.root if reading else {"problems": entries})
    except InputError as error:
        raise (reading or Reading()).placed(error) from None
    subjects = _each(spec, "problems", reading, partial(_subjects, spec, flags))
    listed = _each(spec, "methods", reading, lambda *entry: [_entrant(*entry)])
    by_name = {entrant.name: entrant for entrant in listed}
    asked = [
        by_name[entry] if isinstance(entry, str) and entry in by_name else _entrant(entry, Path())
        for entry in flags.methods
    ]
    subjects = _named_apart(subjects)
    pairs, notes = _pair(subjects, asked or listed)
    spec = spec.model_copy(update={key: getattr(flags, key) for key in given})
    seeds = range(spec.seed, spec.seed + spec.runs)
    return Study(spec.name, subjects, pairs, seeds, spec.box, spec.budget, spec.proof_time, notes)


def _study_file(entries: list[Any]) -> Reading | None:
    """The study that stands in place of the problems, if one does."""
    for entry in entries:
        root, folder = entry, Path()
        if isinstance(entry, str | os.PathLike) and not is_table(Path(entry)):
            root, folder = read_document(Path(entry)), Path(entry).parent
        if isinstance(root, Mapping) and {"problems", "methods"} & set(root):
            reading = Reading(root, folder)
            if len(entries) > 1:
                cure = "Give it alone, and list further problems in it."
                raise InputError("this is a study, not a problem", cure, reading.place(()))
            return reading
    return None


def _each(
    spec: StudySpec, key: str, reading: Reading | None, read: Callable[[Any, Path], list[T]]
) -> list[T]:
    """Read the entries under a key. A fault that lies in no other file is placed in the study's."""
    found = []
    for index, entry in enumerate(getattr(spec, key)):
        try:
            found += read(entry, reading.folder if reading else Path())
        except InputError as error:
            if error.place or not (reading or isinstance(entry, Mapping)):
                raise
            raise (reading or Reading()).placed(error.under(key, index)) from None
    return found


def _subjects(study: Question, flags: Question, given: Any, folder: Path) -> list[Subject]:
    entry: FamilyEntry | ProblemEntry
    sources: list[Any]
    if isinstance(given, Mapping) and "generate" in given:
        entry = checked(FamilyEntry, given)
        sources = [generate(entry.generate, entry.blocks, s, **entry.options) for s in entry.seed]
    else:
        entry = _problem_entry(given)
        sources = [entry.problem if entry.file is None else folder / entry.file]
    asked = Question().then(study).then(entry).then(flags)
    return [_subject(source, entry.name, asked) for source in sources]


def _problem_entry(given: object) -> ProblemEntry:
    if isinstance(given, str | os.PathLike):
        given = {"file": given}
    elif not isinstance(given, Mapping) or isinstance(given.get("blocks"), Mapping):
        given = {"problem": given}
    entry = checked(ProblemEntry, given)
    if (entry.file is None) == (entry.problem is None):
        raise InputError("this names no one problem", "Give one of: file, generate, problem.")
    return entry


def _subject(source: Any, name: str | None, asked: Question) -> Subject:
    stem = source.stem if isinstance(source, Path) else None
    try:
        problem = load(
            source,
            objectives=asked.objectives,
            constraints=asked.constraints,
            mission_time=asked.mission_time,
        )
    except InputError as error:
        if error.place or not stem:
            raise
        raise InputError(f"for {source.name}, {error.cause}", error.cure) from None
    task = asked.task or ("front" if len(problem.goals.objectives) > 1 else "solve")
    return Subject(name or problem.name or stem or "problem", problem, task, asked.target)


def _named_apart(subjects: list[Subject]) -> list[Subject]:
    """Namesakes are numbered. One question asked twice would count double in the ranks."""
    named: dict[str, Subject] = {}
    questions: dict[object, str] = {}
    for subject in subjects:
        own = tuple(map(id, subject.problem.goals.columns.own.values()))
        question = subject.problem.fingerprint, own, subject.task
        if question in questions:
            cause = f"the problem {quoted(questions[question])} is given twice"
            raise InputError(cause, "Give each once.")
        name, number = subject.name, 1
        while name in named:
            number += 1
            name = f"{subject.name} ({number})"
        questions[question], named[name] = name, replace(subject, name=name)
    return list(named.values())


def _entrant(given: Any, folder: Path) -> Entrant:
    entry = checked(MethodEntry, given if isinstance(given, Mapping) else {"method": given})
    if entry.method == EXACT:
        if entry.settings:
            raise InputError("exact has no settings", "Remove them.", at=("settings",))
        return Entrant(entry.name or EXACT, None)
    method, settings = _method(entry), entry.settings
    if isinstance(settings, str | os.PathLike):
        settings = read_settings(method, folder / settings)
    settings = under("settings", lambda keys: read_settings(method, keys), settings)
    return Entrant(entry.name or method.name, method, settings)


def _method(entry: MethodEntry) -> Method:
    if entry.method == "auto":
        raise InputError("auto is no method of its own", suggest("", [EXACT, *method_names()]))
    if entry.fronts and isinstance(entry.method, str):
        raise InputError("only a function of your own takes this", "Remove it.", at=("fronts",))
    method = as_method(entry.method)
    return replace(method, fronts=True) if entry.fronts else method


def _every_optimiser() -> Iterator[Entrant]:
    for name in method_names():
        with suppress(InputError):  # another package's, which is broken or needs settings
            yield _entrant(name, Path())


def _pair(
    subjects: list[Subject], named: list[Entrant]
) -> tuple[list[tuple[Subject, Entrant]], list[str]]:
    """Each problem with the methods that fit it, and a note on each that is left out."""
    names = [entrant.name for entrant in named]
    if twice := next((name for name in names if names.count(name) > 1), None):
        cure = "Give each once. To compare settings, give each entry a `name`."
        raise InputError(f"the method {quoted(twice)} is given twice", cure)
    entrants = named or list(_every_optimiser())
    misfits = {(s.name, e.name): _misfit(s, e) for s in subjects for e in entrants}
    lines = [[(s.name, e.name) for s in subjects] for e in named]
    lines += [[(s.name, e.name) for e in entrants] for s in subjects]
    for line in lines:
        if all(misfits[key] for key in line) and (error := misfits[line[0]]):
            cure = f"{error.cure} Or change the objectives, or the task: --task solve, or front."
            raise InputError(f"{quoted(line[0][0])}: {error.cause}", cure)
    notes = []
    for entrant in named:
        if errors := [error for s in subjects if (error := misfits[s.name, entrant.name])]:
            where = f"{len(errors)} of the {len(subjects)} problems"
            notes.append(f"{entrant.name} is left out on {where}: {errors[0].cause}.")
    return [(s, e) for s in subjects for e in entrants if not misfits[s.name, e.name]], notes


def _misfit(subject: Subject, entrant: Entrant) -> InputError | None:
    goals = subject.problem.goals
    if entrant.method is None:
        cause, cure = "exact cannot use a metric of your own", "Use an optimiser, such as hybrid."
        return InputError(cause, cure) if goals.own_columns else None
    try:
        check_fit(entrant.method, subject.task, len(goals.objectives), [EXACT])
    except InputError as error:
        return error
    return None
