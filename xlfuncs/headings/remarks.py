"""What a text beside the numbers says about them: "µg", "rel. %", "u is expanded", "rejected"."""

import re
from functools import lru_cache
from typing import NamedTuple

from xlfuncs.headings.words import heading, in_full, spellings
from xlfuncs.units.notation import is_known, read_unit
from xlfuncs.units.spelling import is_unit

_SAYS = ("relative", "absolute", "expanded", "percent", "cv", "rejected", "blank", "control")
_AROUND = ("uncertainty", "as_stated", "filler", "of_reading", "mass", "size", "sd")
_COVERAGE = re.compile(r"k ?= ?(?:[23]|1[.,]9)[0-9.,]*|\b[23] ?(?:σ|sigma)\b|\bU_?9[59]\b|^2s$")
_IN_A_UNIT = re.compile(r"(?:^|\s)(?:in|en|em|w|σε)\s+(\S+)$|[(\[]([^()\[\]]+)[)\]]$")
_LONGEST = 50


class Remark(NamedTuple):
    unit: str = ""
    says: frozenset[str] = frozenset()
    """Of relative, absolute, expanded, sensitivity, rejected, blank and control."""


def is_only_unit(text: str) -> bool:
    """Not a lone capital, which is mostly a code, nor a phrase such as "bar code"."""
    if is_unit(text) or re.fullmatch(r"[A-Z]|in|\d.*", text) or not is_known(text):
        return is_unit(text)
    return not read_unit(text).qualifier or bool(re.match(r"%|pp[mb]|\S+/", text))


@lru_cache(maxsize=4096)
def remark(text: str) -> Remark:
    """Empty unless that is all it says: "from the certificate, k = 2" tells where u came from."""
    if len(text) > _LONGEST:
        return Remark()
    if re.search(r"\d", text) and heading(text).mentions("sensitivity"):
        return Remark(says=frozenset({"sensitivity"}))
    rest, coverages = _COVERAGE.subn(" ", text)
    unit = ""
    if (found := _IN_A_UNIT.search(rest)) and is_only_unit(found[1] or found[2]):
        rest, unit = rest[: found.start()], found[1] or found[2]
    said = in_full(re.sub(r"\b(?:[uU]|R(?= )|is|are)\b", "", rest))
    if (meanings := said.made_of(*_SAYS, *_AROUND, loosely=len(text) > 7)) is None:
        return Remark(text if is_only_unit(text) else "")
    says = meanings.intersection(_SAYS) - {"percent", "cv"}
    is_share = "cv" in meanings or ("percent" in meanings and said.mentions("of_reading"))
    says |= {"relative"} if is_share else set()
    says |= {"expanded"} if coverages else set()
    return Remark(unit or "%" * ("percent" in meanings), frozenset(says))


def stands_for_result(text: str) -> bool:
    """As "TNTC" and "about 43" do."""
    said = heading(text)
    before = "".join(word for word in said.words if not word.isdigit())
    if before in spellings("about") and said.words[-1].isdigit():
        return True
    denied = text.islower() and 1 < len(said.words) < 4 and said.words[0] in spellings("negation")
    found = said.made_of("sample", "no_result") or ()
    return denied or said.means("no_result") or "no_result" in found
