"""The rows of a log that mark the start or the end of observation, and are no failures."""

import re
from typing import NamedTuple

import numpy as np

from optarch.inputs.errors import InputError
from optarch.inputs.located import quoted
from optarch.inputs.spreadsheets.headers import snake_case
from optarch.inputs.tables import Column, InputTable
from optarch.numerics.arrays import Bools, Floats

_SUBJECT = (
    r"(?:the_)?(?:test(?:ing|s)?|obs|observations?|study|run|log(?:ging)?|monitoring|data|trial"
    r"|campaign|follow_?up|испытани[йя]|наблюдени[йя]|тестировани[ея]|тестов)(?:_period|_window)?"
)
_WORDS = {
    "start": r"start(?:ed|s)?|begin(?:s|ning)?|began|начало|beginn",
    "end": r"end(?:ed|s)?|eot|stop(?:ped|s)?|finish(?:ed)?|(?:right_)?censor(?:ed|ing)?"
    r"|suspen(?:ded|sion)|truncat(?:ed|ion)|terminat(?:ed|ion)|complete[d]?|конец|окончание|ende",
}
_HINT = re.compile("|".join(_WORDS.values()))
_BARE = {mark: re.compile(words) for mark, words in _WORDS.items()}
_PHRASE = {
    mark: re.compile(
        rf"(?:(?:{words})_(?:of_)?{_SUBJECT}|{_SUBJECT}_?(?:{words}))(?:_no_failures?)?"
    )
    for mark, words in _WORDS.items()
}
_EVENT_HEADER = re.compile(r"(?:event|record|entry)s?(?:_(?:type|kind|name))?|событие|ereignis")
_STATE_HEADER = re.compile(r"type|kind|status|state|failed|failure|fault|observed|f_s|f_e|тип")
_FLAGS = {"1": "0", "true": "false", "yes": "no", "y": "n", "f": "s e c t", "failure": "none"}
_CENSORED_HEADER = re.compile(r"(?:is_)?(?:censored|censor|suspended|suspension)")
_TRACKER_END = re.compile(r"complete[d]?|finished")


class Span(NamedTuple):
    """Which rows are failures, and the rows at which observation starts and ends."""

    failures: Bools
    start: int | None
    end: int | None
    column: Column | None

    def roles(self) -> list[tuple[Column, str]]:
        marks = [mark for mark, at in (("start", self.start), ("end", self.end)) if at is not None]
        return [(self.column, f"the {' and '.join(marks)} of observation")] if self.column else []


def observed_span(table: InputTable, used: Column, times: Floats) -> Span:
    """Find the marks in any column. `times` has the time of each row, from the column `used`."""
    for column in table.columns:
        marks = {} if column == used else _marks(table, column)
        stray = [
            at
            for at, (mark, _) in marks.items()
            if times[at] != (times.min() if mark == "start" else times.max())
        ]
        # A tracker's Started or Suspended is the state of a defect, and it may be any row's.
        if stray and not any(sure for _, sure in marks.values()):
            continue
        if stray:
            row, (mark, _) = table.rows[stray[0]], marks[stray[0]]
            raise InputError(
                f"{quoted(row.cells[column.position])} marks the {mark} of observation, but other "
                f"rows are {'earlier' if mark == 'start' else 'later'}",
                "A log is of one system, watched with no break. Remove the row, or split the log.",
                table.place_of(row, column),
            )
        if marks:
            rows = {mark: at for at, (mark, _) in marks.items()}
            failures = ~np.isin(np.arange(len(times)), list(marks))
            return Span(failures, rows.get("start"), rows.get("end"), column)
    return Span(np.ones(len(times), dtype=bool), None, None, None)


def _marks(table: InputTable, column: Column) -> dict[int, tuple[str, bool]]:
    """For each row that has a mark, which one, and whether it can mean nothing else."""
    cells = [row.cells[column.position] for row in table.rows]
    distinct = set(cells)
    # Where the other rows all say the same, as `failure`, the column is one of events.
    plain = len(distinct) <= 3
    words = {cell: snake_case(cell) for cell in distinct if plain or _HINT.search(cell.lower())}
    of_events = bool(_EVENT_HEADER.fullmatch(column.name))
    meanings = dict.fromkeys(_censored(column, set(words.values())), ("end", of_events))
    for word in set(words.values()):
        for mark in _WORDS:
            if _PHRASE[mark].fullmatch(word):
                meanings[word] = mark, True
            elif _BARE[mark].fullmatch(word) and (of_events or not _TRACKER_END.fullmatch(word)):
                meanings[word] = mark, of_events or (plain and word in ("end", "censored"))
    return {
        at: meanings[words[cell]] for at, cell in enumerate(cells) if words.get(cell) in meanings
    }


def _censored(column: Column, words: set[str]) -> set[str]:
    """In a column of flags such as 1 and 0, or F and S, the one that is no failure."""
    for yes, no in _FLAGS.items():
        if yes in words and len(words) == 2 and words - {yes} <= set(no.split()):
            if _CENSORED_HEADER.fullmatch(column.name) and yes != "f":
                return {yes}
            if _EVENT_HEADER.fullmatch(column.name) or _STATE_HEADER.fullmatch(column.name):
                return words - {yes}
    return set()
