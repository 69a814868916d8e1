"""Telling a unit from other text, and comparing two by their spelling. Nothing is converted."""

import re
import unicodedata
from collections.abc import Iterable

from core.errors import InputError
from core.names import quoted

_ONE = (
    r"(?:[pnµμumcdhkM]?(?:g|[lL]|m|mol|Pa|V|Ω|Hz|Bq|S|W|J)|[mµμ][AsK]|pp[mbt]|°[CF]|t|tonnes?|lbs?"
    r"|oz|microns?|inch(?:es)?|mesh|min|h|s|cc|bar|mbar|cfu|CFU|KBE|UFC|NTU)"
    r"(?:\^?[-−⁻][1-3¹²³]|[²³]|(?:\^|(?<=m))[23])?"
)
_UNIT = rf"(?:(?:wt|vol)\.? ?)?[%‰](?: ?\(?[mvwV]/[mvwV]\)?)?|{_ONE}(?: ?[/·. ] ?(?:100 ?)?{_ONE})*"
_WHOLE = re.compile(rf"(?![A-Z]$)(?:{_UNIT})")  # a lone capital is far more often a label
_BRACKET = re.compile(r"\s*[(\[]([^()\[\]]*)[)\]]$")
_ENDING = re.compile(
    rf"(?:,? (?:in|en|em|w|σε) |[,/] ?|[ _]|(?=%))(?![A-Z]$|s$|(?<!in )min$)({_UNIT})$"
)
RATIOS = ("%", "‰", "ppm", "ppb", "uv/v", "mv/v")
"""As `spelling` gives them."""
_SAME = dict.fromkeys(("kg/dm3", "g/ml", "kg/l", "t/m3", "g/cc", "gcm-3"), "g/cm3")
_OTHERS = {
    "g": r"kg|mg|[µμu]g|t|tonnes?|lbs?|oz|^%$",
    "mm": r"cm|m|[µμu]m|microns?|inch(?:es)?|mesh",
    "m/s": r"[cm]m/s|m/min|km/h",
}


def is_unit(text: str) -> bool:
    return len(text) < 30 and bool(_WHOLE.fullmatch(text.strip("()[]")))


def split_unit(text: str) -> tuple[str, str]:
    found = _BRACKET.search(text) or _ENDING.search(text)
    return (text[: found.start()], found[1].strip()) if found and found.start() else (text, "")


def spelling(unit: str) -> str:
    """Equal for two ways of writing one unit."""
    plain = re.sub(r"[\s^·()\[\]]", "", unicodedata.normalize("NFKC", unit).casefold())
    plain = plain.replace("−", "-").replace("μ", "u")
    return _SAME.get(plain, plain)


def wrong_unit(name: str, heading: str, unit: str) -> InputError:
    return InputError(
        f"{name}: the heading {quoted(heading)} is not in {unit}. "
        f"Convert those cells to {unit}, and say so in their heading."
    )


def require_unit(name: str, heading: str, unit: str) -> None:
    """Refuse another unit that stands alone in the heading: not the kg of mg/kg."""
    if re.search(rf"(?<![^\W_])(?<!/)(?:{_OTHERS[unit]})(?![\w/])", heading, re.IGNORECASE):
        raise wrong_unit(name, heading, unit)


def require_one_unit(name: str, stated: Iterable[str], *, known: bool = False) -> None:
    """Refuse numbers that are to be compared, if their headings or rows state different units."""
    units = {spelling(unit): unit for unit in stated if known or is_unit(unit)}
    if len(units) > 1:
        first, second, *_ = units.values()
        raise InputError(
            f"{name} has numbers in {first} and in {second}. Convert them to one unit, and say so."
        )


def is_like_unit(text: str) -> bool:
    """In any case and with any remark, as "UG/L" and "mg/kg TS" are."""
    sides = text.lower().split("/")
    return len(sides) == 2 and all(is_unit(side.strip().partition(" ")[0]) for side in sides)
