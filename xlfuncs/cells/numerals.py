"""Numbers stored as text, with either decimal mark."""

import re
from collections.abc import Iterable
from typing import NamedTuple

_PLAIN = str.maketrans(
    dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\ufe63\uff0d", "-")
    | dict.fromkeys("\u00a0\u2007\u2009\u202f", " ")
    | {"\u2019": "'"}
    | dict(zip("０１２３４５６７８９．", "0123456789.", strict=True))
)
_NUMERAL = re.compile(
    r"(?P<sign>[+-]?) ?(?P<digits>[0-9.,][0-9.,' ]*?)(?:[eE](?P<power>[+-]?[0-9]{1,4}))?"
    r" ?(?P<percent>%?)"
)
# Digits as they are written where the decimal mark is the key.
_DIGITS = {
    mark: re.compile(
        rf"(?P<whole>[0-9]*|[1-9][0-9]{{0,2}}(?P<gap>[{other}' ])[0-9]{{3}}(?:(?P=gap)[0-9]{{3}})*)"
        rf"(?:[{mark}](?P<fraction>[0-9]*|(?:[0-9]{{3}} )+[0-9]{{1,4}}))?"
    )
    for mark, other in (".,", ",.")
}
_UNLIMITED = frozenset({"∞", "+∞", "inf", "+inf", "infinite", "infinity", "unlimited"})
_NOT_A_HEADING = re.compile(
    r"[<>≤≥~≈].*|(?![0-9,]+-[^\W\d])[-+]?[0-9]+[.,][0-9].*"  # but 2,4-D is an analyte
    r"|[-+0-9.,*? ]+|[-+]?[0-9]+ ?(?!st|nd|rd|th|,[0-9]-)[^\s]{1,5}"
    r"|(?!(?-i:N[ad])$)(?:n\.? ?[dq]|n[./]? ?a|n\. ?[nbw])\.?"  # Na and Nd are elements
    r"|nan|bdl|bql|lo[dq]|not detected|missing"
    r"|true|false|—|#.+[!?]",
    re.IGNORECASE,
)
_LONGEST = 80


class Readings(NamedTuple):
    """What a text means with each decimal mark; None where it is no number that way."""

    point: float | None
    comma: float | None


def readings(text: str) -> Readings | None:
    """The ways in which `text` is a number, or None if there is none."""
    found = _NUMERAL.fullmatch(text.translate(_PLAIN)) if len(text) <= _LONGEST else None
    if found is None:
        return None
    both = Readings(_read(found, "."), _read(found, ","))
    return None if both.point is None and both.comma is None else both


def _read(numeral: re.Match[str], mark: str) -> float | None:
    parts = _DIGITS[mark].fullmatch(numeral["digits"])
    if parts is None or not (parts["whole"] or parts["fraction"]):
        return None
    whole = parts["whole"]
    if gap := parts["gap"]:
        if gap in ".," and (numeral["power"] or numeral["percent"]):
            return None  # 1,234E-3 and 1,234 % are not written with a thousands separator
        whole = whole.replace(gap, "")
    fraction = (parts["fraction"] or "").replace(" ", "")
    power = int(numeral["power"] or 0) - (2 if numeral["percent"] else 0)
    return float(f"{numeral['sign']}0{whole}.{fraction}e{power}")


def decimal_mark(texts: Iterable[str]) -> str | None:
    """The one decimal mark that the unambiguous texts show, if they show one and agree."""
    marks = {
        "." if both.comma is None else ","
        for both in map(readings, texts)
        if both is not None and None in both
    }
    return marks.pop() if len(marks) == 1 else None


def is_unlimited(text: str) -> bool:
    return text.casefold() in _UNLIMITED


def could_be_heading(text: str) -> bool:
    """False for a number, and for what stands in for one: '<0.5', 'n.d.', '12.3 mg'."""
    return readings(text) is None and not _NOT_A_HEADING.fullmatch(text.translate(_PLAIN))
