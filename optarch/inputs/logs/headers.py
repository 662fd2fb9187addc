"""What the words of a failure log's header say that a column holds."""

import re

from optarch.inputs.spreadsheets.headers import Column, snake_case
from optarch.inputs.units import time_unit

_NAMES = {
    "count": "counts fc found number_found discovered найдено обнаружено количество число",
    "cumulative": "cfc cumulative_count",
    "time": "times t ft failure_time failure_times cumulative_time elapsed elapsed_time test_time"
    " execution_time time_since_start period_end time_of_failure cumulative_test_time"
    " cumulative_failure_time cumulative_execution_time время время_отказа zeit",
    "interval": "intervals if tbf time_between_failures time_since_last_failure failure_interval"
    " interfailure_time inter_failure_time interarrival_time time_between_failure интервал",
    "date": "dates datetime date_time timestamp created created_at createdat created_on"
    " created_date date_created creation_date creation_time opened opened_at open_date date_opened"
    " reported reported_at date_reported submitted date_submitted detected failure_date"
    " time_stamp epoch epoch_time unix_time unixtime unix_timestamp ts дата дата_создания datum",
}
_KIND_OF = {name: kind for kind, names in _NAMES.items() for name in [kind, *names.split()]}
_FAILURE = re.compile(
    r"(?:failure|fault|defect|bug|error|incident|issue|problem|outage|ticket|fail)s?"
    r"|crash(?:es)?|anomal(?:y|ies)|fehler|ausfälle|(?:отказ|дефект)(?:ы|ов)?|ошиб(?:ка|ки|ок)"
    r"|сбо(?:й|и|ев)"
)
_SINGULAR = re.compile(
    r"failure|fault|defect|bug|error|incident|issue|problem|outage|ticket|fail|crash|anomaly"
    r"|fehler|отказ|дефект|ошибка|сбой"
)
_COUNTING = re.compile(
    r"counts?|cnt|qty|of|new|found|detected|observed|reported|discovered|opened|logged|raised|seen"
    r"|filed|created|submitted|total|daily|weekly|monthly|anzahl|gefundene?|число|количество|кол|во"
    r"|(?:найден|обнаружен|выявлен|нов)\w+|всего"
)
_NUMBER = re.compile(r"number|no|nr|num|n")
_RUNNING = re.compile(r"cum|cumul|cumulat\w+|accumulated|running|far|date|накоплен\w+|kumul\w+")
_IDLE = re.compile(r"software|sw|test|in|this|so|to|the|period|week|month|day|interval")
_NOT_A_CLOCK = re.compile(r"down\w*|repair\w*|mttr|mtbf|fix\w*|outage|resol\w+|age|простой")
_LABEL = re.compile(r"id|no|nr|number|build|version|release|revision|rev|index|row|line\w*|year")


def is_log_name(name: str) -> bool:
    """Whether a row with this name in it may be a log's header."""
    return kind_named(name) is not None


def kind_named(name: str) -> str | None:
    """The kind that a header's name stands for: `defects_found` is a count."""
    words = [word for word in name.partition("_per_")[0].split("_") if word != "cpu"]
    if kind := _KIND_OF.get("_".join(words)):
        return kind
    others = [word for word in words if not _FAILURE.fullmatch(word)]
    if len(others) == len(words):
        return None
    if not all(any(p.fullmatch(w) for p in (_COUNTING, _NUMBER, _RUNNING, _IDLE)) for w in others):
        return None
    if "date" in words and "to" not in words:
        return "date"
    if any(map(_SINGULAR.fullmatch, words)) and _NUMBER.fullmatch(words[-1]):
        return None  # A failure number is no number of failures.
    return "cumulative" if any(map(_RUNNING.fullmatch, others)) else "count"


def kind_headed(column: Column) -> str | None:
    """The kind by the whole header: `Defects (cumulative)` is not a count."""
    name = column.name
    if not name and column.unit:
        return None
    spaced = snake_case(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", column.header))
    kind = kind_named(name) or (None if column.unit else kind_named(spaced))
    running = any(map(_RUNNING.fullmatch, snake_case(column.unit).split("_")))
    return "cumulative" if kind == "count" and running else kind


def may_name_one_failure(column: Column) -> bool:
    """Whether the header is a bare `Bug` or `fault`, which may head counts, numbers or codes."""
    return bool(_SINGULAR.fullmatch(column.full_name)) and not column.header.startswith("#")


def is_about_failures(column: Column) -> bool:
    return any(map(_FAILURE.fullmatch, column.name.split("_")))


def is_label(column: Column) -> bool:
    """Whether the header is that of numbers that only name a row, such as `Build`."""
    return not column.name or any(map(_LABEL.fullmatch, column.full_name.split("_")))


def hours_headed(column: Column) -> float | None:
    """The hours in the unit of time that a header names anywhere: `CPU Hours`, `Days tested`."""
    stated = re.sub(r"(?i)\bcpu\b[ -]?", "", column.unit)
    if stated:
        return time_unit(stated)
    words = column.name.split("_")
    units = {time_unit(word) for word in words if len(word) > 1 or len(words) == 1} - {None}
    return units.pop() if len(units) == 1 else None


def is_clock(column: Column) -> bool:
    """Whether the header may be that of the time spent testing."""
    words = column.name.split("_")
    timed = hours_headed(column) is not None or "time" in words
    return timed and not is_about_failures(column) and not any(map(_NOT_A_CLOCK.fullmatch, words))
