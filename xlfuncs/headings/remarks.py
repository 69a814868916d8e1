"""What a text beside the numbers says about them: "µg", "rel. %", "u is expanded", "rejected"."""

import re
from functools import lru_cache
from typing import NamedTuple

from xlfuncs.cells.numerals import could_be_heading
from xlfuncs.headings.words import Heading, heading, in_full, spellings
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
    said = in_full(re.sub(r"\b(?:[uU]|R(?= )|is|are|as|this|given|expressed)\b", "", rest))
    if (meanings := said.made_of(*_SAYS, *_AROUND, loosely=len(text) > 7)) is None:
        _, comma, clause = text.rpartition(", ")  # "Masses in g, u in mg"
        return Remark(text if is_only_unit(text) else comma and remark(clause).unit)
    says = meanings.intersection(_SAYS) - {"percent", "cv"}
    is_share = ("percent" in meanings or text.startswith("of ")) and said.mentions("of_reading")
    is_share |= "cv" in meanings
    says |= {"relative"} if is_share else set()
    says |= {"expanded"} if coverages else set()
    return Remark(unit or "%" * ("percent" in meanings), frozenset(says))


def rules_out(text: str, over: Heading) -> bool:
    """Whether a cell in the column `over` says that the number beside it is no sample's result."""
    said = in_full(text)
    if re.match(r"[<>≤≥] ?(?:\d[\d.,]*|[A-Z]{2,3})$", text) or said.mentions("rejected"):
        return said.words[:2] != ("not", "rejected")
    if over.mentions("included"):
        return said.means("denial")
    # In a comment, "blank corrected" and "QC in order" speak of other rows.
    if over.mentions("flag"):
        is_bound = not could_be_heading(text) and text[0].isalpha()
        return is_bound or said.mentions("blank", "control", "standard", "check", "no_result")
    return bool(remark(text).says & {"blank", "control"})


def stands_for_result(text: str) -> bool:
    """As "TNTC" and "about 43" do."""
    said = heading(text)
    before = "".join(word for word in said.words if not word.isdigit())
    if before in spellings("about") and said.words[-1].isdigit():
        return True
    denied = text.islower() and 1 < len(said.words) < 4 and said.words[0] in spellings("negation")
    found = said.made_of("sample", "no_result") or ()
    return denied or said.means("no_result") or "no_result" in found
