"""What a row's label says: which series it is of, and whether it names a summary."""

import re
from dataclasses import replace
from functools import lru_cache

from xlfuncs.cells.values import Cell
from xlfuncs.headings.words import heading
from xlfuncs.units.spelling import is_unit

DATE = "date 9"
NAMED, MENTIONED = 2, 1
_COUNTER = re.compile(r"\d+(?:[.,]\d+)?|(?<=\w )[A-Z]$")
_OF_A_BUDGET = re.compile(r"(?:U|u[cy]|k|[vνn]u?eff)(?:y|exp|k?\d*(?:pct)?)")
_SYMBOLS = ("n", "N", "s", "σ")


def pattern(label: Cell) -> str:
    """What a label shares with others of its series: T9 for T1 and T25, A for B and C."""
    if not isinstance(label, str):
        return "" if label is None else "9" if isinstance(label, float) else DATE
    if len(label) == 1 and label.isalpha() and label not in "ØøΣ":
        return "A" if label.isupper() else "a"
    return _COUNTER.sub("9", label)


def is_series(shape: str) -> bool:
    return shape in ("A", "a") or "9" in shape


def is_set_off(label: str) -> bool:
    """Written as the name of a figure is: "Gem.", "VLE", "Temp (°C)", "n ="."""
    is_short = len(label) < 7 and (label[-1] == "." or (label.isalpha() and label.isupper()))
    return is_short or label[-1] in ":=)]"


@lru_cache(maxsize=4096)
def wording(label: Cell, meanings: tuple[str, ...]) -> int:
    """NAMED for "Mean" or "U (k = 2)", MENTIONED for "Mean of May", and otherwise 0."""
    if not isinstance(label, str):
        return 0
    said = heading(label)
    if "uncertainty" in meanings:
        if _OF_A_BUDGET.fullmatch(said.whole) or label == "MU":
            return NAMED
        said = replace(said, words=tuple(w for w in said.words if w not in ("u", "U", "c")))
    beside = ("filler", "standard", "relative") if "uncertainty" in meanings else ("filler",)
    found = said.made_of(*meanings, *beside) or set()
    if found - set(beside) or (label in _SYMBOLS and "mean" in meanings):
        return NAMED
    is_other = "limit" in meanings and said.means("assigned")
    is_other |= "condition" in meanings and is_unit(said.unit)  # a quantity, as T (°C) is
    like = said.made_of(*meanings, "unspecific", loosely=len(label) > 5)
    return MENTIONED if like or said.mentions(*meanings) or is_other else 0
