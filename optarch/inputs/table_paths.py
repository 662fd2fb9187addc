"""Which paths name a table. It stands apart, so that other problems load no reader of tables."""

from pathlib import Path

TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm")


def is_table(path: Path) -> bool:
    """Whether a path names a table, such as parts.csv or parts.xlsx#Pumps."""
    return split_sheet(path)[0].suffix.lower() in TABLE_SUFFIXES


def split_sheet(path: Path) -> tuple[Path, str | None]:
    name, _, sheet = path.name.partition("#")
    if sheet and name.lower().endswith((".xlsx", ".xlsm")):
        return path.with_name(name), sheet
    return path, None
