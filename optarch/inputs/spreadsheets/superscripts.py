"""Raised characters: an exponent after 10, a power of a unit, or else a footnote mark."""

import re

_PLAIN, _RAISED = "0123456789+-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻"
_LOWER = str.maketrans(_RAISED, _PLAIN)
_RAISE = str.maketrans(f"{_PLAIN}−–", f"{_RAISED}⁻⁻")
_EXPONENT = re.compile(r"(?<![0-9])(?<![0-9][.,])10 ?([⁺⁻]?[⁰¹²³⁴-⁹]+)(?![⁰¹²³⁴-⁹]*⁾)")
_POWER_OR_MARK = re.compile(
    r"(?P<power>(?<=[^\W\d])⁻¹|(?:(?<![^\W\d_])m|(?<![^\W\d_])[cm]m|(?<![^\W\d_])м)[²³])"
    r"|[⁽⁰¹²³⁴-⁹⁾ᵃᵇᶜᵈᵉ†‡]+"
)
_TIMES_TEN = re.compile(r"(?<=[0-9]) ?[x×*·⋅∙х] ?10\^([-+]?[0-9]{1,3})", re.IGNORECASE)
_TEN = re.compile(r"^10\^([-+]?[0-9]{1,3})")


def raised(text: str) -> str:
    """What a workbook's superscript shows, in Unicode. A mark such as a) or * is dropped."""
    if re.fullmatch(r"[-+−–]?[0-9]*", text.strip()):
        return text.strip().translate(_RAISE) + text[len(text.rstrip()) :]
    return text[len(text.rstrip()) :]


def lowered(text: str) -> str:
    """The text with 10⁶ as 10^6, and without footnote marks. Units such as h⁻¹ and m² stay."""
    if text.isascii():
        return text
    text = _EXPONENT.sub(lambda found: f"10^{found[1].translate(_LOWER)}", text)
    return _POWER_OR_MARK.sub(lambda found: found["power"] or "", text).strip()


def in_e_notation(text: str) -> str:
    """A number such as 2×10⁻⁶ as 2e-6."""
    text = lowered(text)
    return _TEN.sub(r"1e\1", _TIMES_TEN.sub(r"e\1", text)) if "^" in text else text
