"""What a heading in the table of inputs says. Its words are the reader's, its symbols the GUM's."""

import re
import unicodedata
from dataclasses import replace
from functools import lru_cache

from xlfuncs.cells.grid import to_number
from xlfuncs.headings.words import Heading, Meaning, heading, in_full

STANDARD = ("u", "u_rel", "u_pct")
EXPANDED = ("U", "U_rel", "U_pct")
STATED = ("uncertainty", "uncertainty_rel", "uncertainty_pct")
"""A ± figure of no stated kind, which its divisor or its distribution makes standard."""
FORMS = (*STANDARD, *EXPANDED, "half_width", *STATED)
"""The columns that can state an uncertainty."""
LAST_RESORT = 3
"""The rank of a heading that is taken only if nothing else will serve."""

# A column, its meanings, and the symbols that may follow them or stand alone. Of two headings for
# one column, that of the lower rank is used.
_COLUMNS = (
    ("name", 0, ("symbol",), "x xi"),
    ("name", 1, ("name", "quantity"), "x xi"),
    ("name", 2, ("component", "source", "parameter"), "x xi"),
    ("value", 0, ("estimate", "mean"), "x xi"),
    ("value", 1, ("best_estimate",), "x xi"),
    ("value", 2, ("nominal",), "x xi"),
    ("divisor", 0, ("divisor",), "k"),
    ("k", 0, ("coverage_factor",), "k"),
    ("half_width", 0, ("half_width",), "a"),
    ("half_width", LAST_RESORT, ("tolerance",), "a"),
    ("lower", 0, ("lower",), ""),
    ("upper", 0, ("upper",), ""),
    ("confidence", 0, ("coverage",), "p pct"),
    ("distribution", 0, ("distribution",), ""),
    ("distribution", 1, ("kind",), ""),
    ("shape", 0, ("shape",), "β"),
    ("dof", 0, ("dof",), "v vi ν νi nu nui df dof"),
    ("sensitivity", 0, ("sensitivity",), "c ci"),
    ("multiplier", 1, ("multiplier",), ""),
    ("unit", 0, ("unit",), ""),
    ("description", 0, ("property",), ""),
    ("description", 1, ("comment",), ""),
)
# A column, the meaning that its heading must have, and another that may go with it.
_LOOSELY = (
    ("value", "estimate", "quantity"),
    ("k", "coverage_factor", "multiplier"),
    ("dof", "dof", "counting"),
    ("distribution", "distribution", "kind"),
    ("sensitivity", "sensitivity", "multiplier"),
)
_ALONE = {
    **dict.fromkeys(("v", "vi", "νi", "nu", "nui", "viorveff", "νiorνeff", "veff"), ("dof", 0)),
    **{"ci": ("sensitivity", 0), "c": ("sensitivity", LAST_RESORT)},
    **{f"{end}{word}": (end, 0) for end in ("lower", "upper") for word in ("", "bound")},
    **dict.fromkeys(("β", "beta"), ("shape", 0)),
    "kp": ("k", 0),
}
_SPELT_OUT = {
    **dict.fromkeys(("rsd", "rsu", "cv", "vk", "vc", "dpr"), ("u", "rel")),
    "fraction": ("rel",),
}
_QUALITIES = (
    *("standard_uncertainty", "standard", "expanded", "uncertainty", "relative", "absolute"),
    *("percent", "as_stated", "of_measurement", "unit"),
)
_LETTER = r"[^\W\d_]"
_X = r"[xX](?:_?i)?"
_U = re.compile(rf"(?<!{_LETTER})([uU])(?:_?i|_?{_X}|\s*\(\s*{_X}\s*\))?(?!{_LETTER})")
_RELATIVE = re.compile(rf"/\s*\|?(?:{_X}|(?i:value|estimate|mean))\b\|?|(?<=\b[uU])(?i:rel)\b")
_CONTRIBUTION = re.compile(
    rf"(?<!{_LETTER})[uU]_?[ic]?\s*\(\s*[yY]\s*\)|\bc_?i?\s*[·×*.]?\s*u(?![a-hj-z])"
)
_DERIVATIVE = re.compile(r"(?:c_?i? ?= ?)?[∂dδ]\w ?/ ?[∂dδ][xX]_?i?")
_STATED_K = re.compile(r"\bk\s*=\s*([0-9]+(?:[.,][0-9]+)?)", re.IGNORECASE)
_COVERAGE = re.compile(r"(?:(?<=U)_?|\b)9[059](?:[.,][0-9]+)?\s*%|(?<=U)_?9[59]\b")
_ONE_SIGMA = re.compile(r"\b1 ?(?:σ|sigma|s)\b")
# What a bracket may say that is no unit, but changes the meaning of the heading.
_QUALIFIER = re.compile(
    r"(?i)exp|half|rsd|\bcv\b|frac|σ|sigma|\bk ?[0-9]|^[x×*]|^k$|√|contrib|result"
)
_ANY_UNIT = re.compile(r"(?: / | in )(\S+)$")


def is_worked_out(text: str) -> bool:
    """A column of contributions, squares or shares, which follows from the others."""
    plain = unicodedata.normalize("NFKC", text)
    said = in_full(text)
    squared = "squared" in said.words or "^2" in plain or said.words == ("pct",)
    squared |= "pct" in said.words and said.mentions("total", "combined")
    return bool(_CONTRIBUTION.search(plain)) or squared or said.mentions("contribution", "variance")


@lru_cache(maxsize=512)
def meaning_of(text: str) -> Meaning | None:
    """None for a column that is not known."""
    if not text or len(text) > 100 or text == "V":
        return None
    text = unicodedata.normalize("NFKC", " ".join(text.split())).replace("+/-", "±")
    text = _ONE_SIGMA.sub("standard", text)
    if _CONTRIBUTION.search(text):
        return None
    if _DERIVATIVE.fullmatch(text):
        return Meaning("sensitivity")
    stated = _STATED_K.search(text)
    k = to_number(stated[1], "inputs: the k in a heading") if stated else None
    text, coverages = _COVERAGE.subn("", _STATED_K.sub("", text))
    text = re.sub(r"\s*[(\[]\s*[)\]]", "", _U.sub(r"\1", _RELATIVE.sub(" rel ", text))).strip()
    unit = ""
    if (found := _column(text)) is None:
        bare, unit = _without_unit(text)
        if (found := (_column(bare) if unit else None) or _resembled(bare)) is None:
            return None
    column, rank = found
    if column.endswith("_pct") and "%" in text and not _says_relative(text):
        unit = unit or "%"  # which may be the value's own unit
    if column == "value" and "%" in text:
        unit = unit or "%"
    doubtful = column in STANDARD and (k not in (None, 1) or coverages > 0)
    doubtful |= column in FORMS and bool(_QUALIFIER.search(unit))
    return Meaning(column, rank, unit, k, doubtful)


def _without_unit(text: str) -> tuple[str, str]:
    said = heading(text)
    if said.unit:
        return said.bare, said.unit.strip(" ,;±")
    found = _ANY_UNIT.search(text)
    return (text[: found.start()], found[1]) if found else (text, "")


def _says_relative(text: str) -> bool:
    said = in_full(text)
    return said.mentions("relative", "estimate") or not _SPELT_OUT.keys().isdisjoint(said.words)


def _column(text: str) -> tuple[str, int] | None:
    if re.search(r"[‰°²*√^]", text):
        return None
    said = in_full(text)
    if form := _form(said):
        return form, int(form in STATED)
    if said.whole in ("x", "xi") or not said.whole:
        # The symbol x is the estimate, and X the quantity.
        by_sign = {"X": ("name", 2), "x": ("value", 1), "±": ("uncertainty", 1)}
        return next((found for sign, found in by_sign.items() if sign in text), None)
    if "/" in text:
        return None
    for column, rank, meanings, symbols in _COLUMNS:
        stems = [said.words[:-n] for n in (1, 2) if "".join(said.words[-n:]) in symbols.split()]
        if any(in_full(" ".join(words)).means(*meanings) for words in (said.words, *stems)):
            return column, rank
    return _ALONE.get(said.whole) or _ALONE.get(said.whole.rstrip("vν"))


def _resembled(text: str) -> tuple[str, int] | None:
    """Of a heading in other words, such as "Anzahl der Freiheitsgrade" or "Factor k"."""
    for column, meaning, beside in _LOOSELY if not re.search(r"[/(\[]", text) else ():
        if meaning in (in_full(text).made_of("neutral", meaning, beside, loosely=True) or ()):
            return column, 0 if column == "sensitivity" else 2
    return None


def _form(said: Heading) -> str | None:
    words = [new for word in said.words for new in _SPELT_OUT.get(word, (word,))]
    rest = tuple(word for word in words if word not in ("u", "U"))
    exact = replace(said, words=rest).made_of(*_QUALITIES)
    found = replace(said, words=rest).made_of(*_QUALITIES, loosely=True)
    if found is None:
        return None
    standard = "u" in words or bool(found & {"standard", "standard_uncertainty"})
    expanded = "U" in words or "expanded" in found
    named = len(rest) < len(words) or bool(found & {"uncertainty", "standard_uncertainty"})
    named |= "expanded" in (exact or ())  # "Exp. value" is the expected one
    if not named or (standard and expanded):
        return None
    if "unit" in found:
        return None if "in" in words or re.search(r"[(\[]", said.text) else "u_unit"
    if "absolute" in found and found & {"relative", "percent"}:
        return None
    symbol = "u" if standard else "U" if expanded else "uncertainty"
    return symbol + ("_pct" if "percent" in found else "_rel" if "relative" in found else "")
