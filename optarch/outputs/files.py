"""Writing files so that a failure or Ctrl-C leaves no half file and spoils no earlier one."""

import errno
import os
import secrets
import shutil
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path

from optarch.inputs.errors import InputError, Place

FIGURE_SUFFIXES = (".png", ".svg", ".pdf")

_ELSEWHERE = "Choose another path."
_CURES = {
    errno.ENOSPC: "Free some space, or choose another path.",
    errno.ENOENT: "Create its folder, or choose another path.",
    errno.EACCES: "Close the file if it is open, or choose another path.",
}


def check_output(path: Path, suffixes: Collection[str] | None = None) -> None:
    """Refuse, before any long work, a path that could not be written afterwards."""
    if suffixes is not None and path.suffix.lower() not in suffixes:
        found = f"the suffix {path.suffix!r} is unknown" if path.suffix else "there is no suffix"
        raise InputError(found, f"End the name in one of: {', '.join(suffixes)}.", Place(str(path)))
    try:
        target = _target(path)
        if not _is_stream(target):
            # Permissions do not tell of a read-only disk or a name that is too long; trying does.
            probe = _beside(target)
            probe.touch(exist_ok=False)
            probe.unlink()
    except (OSError, ValueError) as error:
        raise _refusal(error, path) from None


def write_atomically(path: Path, content: bytes | str) -> None:
    """Give the file all of `content`, or leave it as it was. Text is written as UTF-8."""
    data = content.encode(errors="backslashreplace") if isinstance(content, str) else content
    try:
        target = _target(path)
        if _is_stream(target):
            target.write_bytes(data)
        else:
            _replace(target, data)
    except (OSError, ValueError) as error:
        raise _refusal(error, path) from None


def _target(path: Path) -> Path:
    """The file that a path stands for: a link is written through, not replaced."""
    if path.is_dir():
        raise IsADirectoryError(errno.EISDIR, "it is a folder")
    if path.exists() and not os.access(path, os.W_OK):
        raise PermissionError(errno.EPERM, "it is read-only")
    return path if _is_stream(path) else Path(os.path.realpath(path))


def _is_stream(path: Path) -> bool:
    """Whether this is a device or a pipe, which must not be replaced by a file."""
    return path.exists() and not path.is_file()


def _beside(target: Path) -> Path:
    return target.with_name(f".optarch-{secrets.token_hex(6)}.tmp")


def _replace(target: Path, data: bytes) -> None:
    temporary = _beside(target)
    try:
        with temporary.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        with suppress(OSError):
            shutil.copymode(target, temporary)
        temporary.replace(target)
    finally:
        with suppress(OSError):
            temporary.unlink()


def _refusal(error: Exception, path: Path) -> InputError:
    number = getattr(error, "errno", None) or 0
    reason = "its folder does not exist" if number == errno.ENOENT else None
    reason = reason or str(getattr(error, "strerror", None) or error).lower()
    cure = _CURES.get(number, _ELSEWHERE)
    return InputError(f"the file cannot be written: {reason}", cure, Place(str(path)))
