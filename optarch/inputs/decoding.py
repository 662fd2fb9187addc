"""From a path to its text, in the encodings that editors and spreadsheets write."""

import codecs
import re
from pathlib import Path

from optarch.inputs.errors import InputError, Place, suggest, warn
from optarch.inputs.limits import MEGABYTE

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_SAMPLE_BYTES = 200_000
_ACCENTS = frozenset("ÄÖÜÅÆØÉäöüåæøéß".encode("cp1252"))
_RESAVE = "Save the file as UTF-8."


def read_bytes(path: Path, most_bytes: int) -> bytes:
    """The content of a file of at most `most_bytes`."""
    place = Place(str(path))
    try:
        with path.open("rb") as file:
            # A pipe has no size, so the read is bounded too.
            content = None if path.stat().st_size > most_bytes else file.read(most_bytes + 1)
    except FileNotFoundError:
        # With no place of its own, the error gets the line that names the file.
        raise InputError(f"{path}: there is no such file", _near_file(path)) from None
    except IsADirectoryError:
        raise InputError("this is a folder", "Name a file in it.", place) from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"the file cannot be read: {reason}", "Check its path.", place) from None
    if content is None or len(content) > most_bytes:
        cause = f"the file is over the limit of {most_bytes / MEGABYTE:g} MB"
        raise InputError(cause, "Leave out what is not needed.", place)
    return content


def decode(content: bytes, file: str) -> str:
    """The text in UTF-8, UTF-16, UTF-32, Windows-1251 or Windows-1252, with plain line ends."""
    encoding = _unicode_form(content)
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        place = Place(file, content.count(b"\n", 0, error.start) + 1)
        sample = content[max(error.start - _SAMPLE_BYTES, 0) : error.start + _SAMPLE_BYTES]
        if encoding or b"\0" in sample or _mostly_utf8(sample):
            cause = f"the text is not valid {(encoding or 'utf-8').upper()}"
            raise InputError(cause, _RESAVE, place) from None
        text = _decode_code_page(content, sample, place)
    if "\0" in text:
        place = Place(file, text.count("\n", 0, text.index("\0")) + 1)
        raise InputError("a NUL byte stands here, so this is not text", _RESAVE, place)
    # DOS tools end a file with Ctrl-Z.
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def empty_file(file: str) -> InputError:
    return InputError("the file is empty", "Check that it was saved.", Place(file))


def _near_file(path: Path) -> str:
    try:
        near = suggest(path.name, (other.name for other in path.parent.glob(f"*{path.suffix}")))
    except (OSError, ValueError):
        near = ""
    return near if near.startswith("Did you mean") else "Check its path."


def _unicode_form(content: bytes) -> str | None:
    """The encoding that a byte-order mark, or the zero bytes of unmarked UTF-16, give away."""
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    even, odd = content[0:2000:2].count(0), content[1:2000:2].count(0)
    if abs(even - odd) > len(content[:2000]) / 16:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _mostly_utf8(sample: bytes) -> bool:
    text = sample.decode("utf-8", "replace")
    broken = text.count("\ufffd")
    return len(re.findall(r"[^\x00-\x7f]", text)) - broken > broken


def _decode_code_page(content: bytes, sample: bytes, place: Place) -> str:
    """Windows-1251 or Windows-1252, whichever makes words.

    Cyrillic words are made of high bytes alone, while a Western word has a few accents among
    ASCII letters. Unlike letter statistics, that holds for a file with a single such word.
    """
    words = [word for word in re.findall(rb"[A-Za-z\xc0-\xff]{2,}", sample) if not word.isascii()]
    western = sum(min(word) < 0xC0 for word in words)
    # ÖÄ has no ASCII letter, and is no likelier to be ЦД.
    cyrillic = sum(min(word) >= 0xC0 and not _ACCENTS.issuperset(word) for word in words)
    # Signs that are common in one code page only: the euro, the numero, a lone ч, the pound.
    cyrillic += len(re.findall(rb"[\x88\xb9]|(?<![A-Za-z\xc0-\xff])\xf7", sample))
    western += len(re.findall(rb"[\x80\xa3\xa5]", sample))
    encoding = "Windows-1251" if cyrillic > western else "Windows-1252"
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError:
        cause = "the text is not in UTF-8, UTF-16, Windows-1251 or Windows-1252"
        raise InputError(cause, _RESAVE, place) from None
    alike = sample.decode("Windows-1251", "replace") == sample.decode("Windows-1252", "replace")
    close = not alike and 4 * min(cyrillic, western) >= max(cyrillic, western)
    if close or _is_garbled(sample.decode(encoding)):
        warn(f"the encoding is unclear, and was taken for {encoding}. {_RESAVE}", place)
    return text


def _is_garbled(text: str) -> bool:
    """Whether signs or capitals stand inside many words, as when the code page is a third one."""
    runs = re.findall(r"[^\x00-\x7f\s«»“”„‘’–—…]{2,}", text)
    plain = sum(run.isalpha() and (run.isupper() or run[1:].islower()) for run in runs)
    return 2 * plain < len(runs)
