"""The table of inputs as the reader knows it, and which column serves for what."""

import re
from functools import partial

from core.errors import InputError
from core.names import quoted
from core.propagation.model import is_name
from xlfuncs.cells.grid import Grid
from xlfuncs.cells.values import Cell
from xlfuncs.functions.propagation.distribution_names import distribution_in
from xlfuncs.headings.budgets import (
    EXPANDED,
    FORMS,
    LAST_RESORT,
    STATED,
    Meaning,
    in_full,
    is_worked_out,
    meaning_of,
)
from xlfuncs.headings.words import REMARKS, Heading, heading
from xlfuncs.reading.frame import is_word, lenient
from xlfuncs.reading.records import Column, Percent, Table
from xlfuncs.units.notation import is_known

ORDER = ("name", "value", "u", "distribution", "dof")
HEAD_IT = "u (standard), U (expanded, with a column k), half_width, u_rel or u_pct."
_TEXTS = ("description", "distribution", "unit", "u_unit")
_KINDS = ("relative", "expanded", "percent", "of_reading", "uncertainty", "as_stated")
_CODES = frozenset("ABCFHMNRSTU")  # types, classes and distributions, more often than units
_ROLES = ("value", *FORMS, "sensitivity")
"""The columns that a column of units can belong to."""
# What a bracket may say that is no unit, but changes the meaning of the heading.
_QUALIFIER = re.compile(
    r"(?i)exp|half|rsd|\bcv\b|frac|σ|sigma|\bk ?[0-9]|^[x×*]|^k$|√|contrib|result"
)


def _table(*, modelled: bool) -> Table:
    """A model gives the sensitivities, so there that column is only checked, and may hold text."""
    return Table(
        (
            Column("name", text=True, required=True),
            *(Column(name, percent=Percent.ANY) for name in ("value", *FORMS, "lower", "upper")),
            *(Column(name, percent=Percent.NEVER) for name in ("k", "divisor")),
            *(Column(name, percent=Percent.ANY) for name in ("confidence", "shape")),
            Column("dof", unlimited=True, percent=Percent.NEVER),
            Column("sensitivity", text=modelled, may_hide=not modelled, percent=Percent.ANY),
            *(Column(name, text=True) for name in _TEXTS),
        ),
        ORDER,
        ignored=("identifier", "contribution", "variance"),
        never_ignored=("unit", "relative", "absolute", "sensitivity"),
        strays=False,
        identify=lambda said: found.column if (found := meaning_of(said.text)) else None,
        choose=partial(_positions, modelled=modelled),
    )


def _positions(
    grid: Grid, rows: list[int], headings: dict[int, Heading], *, modelled: bool
) -> dict[str, int]:
    texts: dict[int, list[Cell]] = {
        c: [cell for cell in grid.column(c, rows) if cell is not None] for c in range(grid.width)
    }
    meanings = {c: found for c, said in headings.items() if (found := meaning_of(said.text))}
    candidates: dict[str, list[int]] = {}
    for c, meaning in sorted(meanings.items(), key=lambda item: item[1].rank):
        if name := _role(meaning, texts[c], modelled):
            candidates.setdefault(name, []).append(c)
    _settle_figures(candidates, meanings, headings, modelled)

    def holds_names(c: int) -> bool:
        return all(isinstance(cell, str) and (is_name(cell) or not modelled) for cell in texts[c])

    # The model must spell the names too, so a wrong choice here cannot pass unseen.
    named = sorted(
        (c for c in candidates.pop("name", []) if texts[c]),
        key=lambda c: (
            not modelled and len(texts[c]) < len(rows),
            meanings[c].rank,
            not holds_names(c),
        ),
    )
    first = next(c for c in texts if texts[c])
    if not named and holds_names(first) and (first not in meanings or not modelled):
        named = [first]
    if not named and not modelled:
        named = candidates.pop("description", [])
    positions = {"name": named[0]} if named else {}
    units = candidates.pop("unit", [])
    for name, (best, *others) in candidates.items():
        if others and name != "description" and meanings[others[0]].rank == meanings[best].rank:
            raise InputError(
                f"inputs: columns {best + 1} and {others[0] + 1} are both headed as {name}. "
                "Rename or remove one."
            )
        if best not in positions.values():
            positions[name] = best
    if named[1:] and ("description" not in positions or meanings[positions["description"]].rank):
        positions["description"] = named[1]
    positions |= _qualifying(positions, units, texts, headings)
    _check_headings(positions, meanings, headings)
    # Contributions and squares follow from the rest, whatever else their headings mention.
    unknown = headings.keys() - positions.values()
    return positions | {f"worked out {c}": c for c in unknown if is_worked_out(headings[c].text)}


def _role(meaning: Meaning, cells: list[Cell], modelled: bool) -> str | None:
    """A column with a loose heading, such as Type, Shape or Max, is known by what it holds."""
    name = meaning.column
    words = [cell for cell in cells if isinstance(cell, str) and is_word(cell)]
    all_words = bool(cells) and len(words) == len(cells)
    if name in FORMS and all_words and set(words) <= {"A", "B"}:  # "Uncertainty type"
        return None
    if name == "shape" or (name == "distribution" and meaning.rank):
        if all_words and all(map(distribution_in, words)):
            return "distribution"
        name = "shape" if name == "shape" else ""
    if name in ("shape", "confidence", "lower", "upper") or meaning.rank == LAST_RESORT:
        holds_numbers = any(lenient(cell) == lenient(cell) for cell in cells)
        name = name if holds_numbers or not cells else ""
    # Beside a model, a factor is checked against it. With none, it might as well be a divisor.
    if name == "multiplier":
        return "sensitivity" if modelled else None
    return None if name == "sensitivity" and meaning.rank and modelled else name


def _settle_figures(
    candidates: dict[str, list[int]],
    meanings: dict[int, Meaning],
    headings: dict[int, Heading],
    modelled: bool,
) -> None:
    """Columns such as "Value ±", "Uncertainty" and "Tolerance", which do not say what they hold."""
    values = candidates.get("value", [])
    signed = [c for c in values if "±" in headings[c].text or "+/-" in headings[c].text]
    if signed and (len(signed) < len(values) or not modelled):
        candidates["value"] = [c for c in values if c not in signed]
        candidates.setdefault("uncertainty", []).extend(signed)
    divided = "k" in candidates or "divisor" in candidates or "confidence" in candidates
    for form in STATED:
        columns = candidates.get(form, [])
        said = [c for c in columns if c in signed or meanings[c].k or "±" in headings[c].text]
        # With no divisor it is a half-width only if the ± says so and no other column serves.
        alone = not modelled and not any(f in candidates for f in FORMS if f != form)
        is_clear = divided or any(alone or c in signed or meanings[c].k for c in said)
        if form.replace("uncertainty", "U") in candidates or not is_clear:
            candidates.pop(form, None)
    stated = [form for form in FORMS if form != "half_width" and candidates.get(form)]
    if stated and not (divided and all(form[0] == "u" and form not in STATED for form in stated)):
        widths = candidates.get("half_width", [])
        candidates["half_width"] = [c for c in widths if meanings[c].rank < LAST_RESORT]
    if not ("lower" in candidates and "upper" in candidates):
        candidates |= {"lower": [], "upper": []}
    for name in [name for name, columns in candidates.items() if not columns]:
        del candidates[name]


def _qualifying(
    known: dict[str, int],
    headed: list[int],
    texts: dict[int, list[Cell]],
    headings: dict[int, Heading],
) -> dict[str, int]:
    """Columns of units, and one of "relative" and "absolute". Their cells tell, if no heading does.

    One column of units is the value's. Of several, each belongs to the column on its left.
    """
    found, units = {}, list(headed)
    beside = {at + 1: name for name, at in known.items() if name in _ROLES}
    for c, cells in texts.items():
        words = [cell for cell in cells if isinstance(cell, str)]
        is_taken = c in known.values() and c != known.get("description")
        if is_taken or c in headed or not words or len(words) < len(cells):
            continue
        bases = [heading(word).means("relative", "absolute") for word in words]
        bases_only = all(is_so or w == "%" for is_so, w in zip(bases, words, strict=True))
        if any(bases) and bases_only and c not in known.values():
            found["basis"] = c
        elif text := next((w for w in words if _restates(w, known, headings.get(c))), None):
            raise InputError(
                f"inputs: column {c + 1} says {quoted(text)}, which may change what that row's "
                f"uncertainty means. Give each kind a column of its own: {HEAD_IT} Then leave "
                f"column {c + 1} out of the range."
            )
        elif not set(words) <= _CODES and c not in known.values():
            # Next to the numbers, one unit among labels such as "counts" is sign enough.
            is_remark = c in headings and headings[c].mentions(*REMARKS)
            some = c in beside and not is_remark and any(map(is_known, set(words) - _CODES))
            units += [c] * (some or all(map(is_known, words)))
    has_own = "value" in known and (meaning := _meaning(known["value"], headings)) and meaning.unit
    for c in sorted(units, key=lambda c: (beside.get(c) != "value", c not in headed, c)):
        owner, left = beside.get(c, "value"), headings.get(c - 1)
        said = headings.get(c) or heading("")
        if is_worked_out(said.text) or (left and is_worked_out(left.text) and len(units) > 1):
            found[f"worked out {c}"] = c
        elif owner == "sensitivity" and (len(units) > 1 or said.mentions("sensitivity")):
            found["unit of sensitivity"] = c
        elif owner in FORMS and ("unit" in found or (has_own and not _is_relative(owner))):
            found[f"unit of {owner}"] = c
        elif owner in FORMS and c not in headed and all(map(_is_ratio, texts[c])):
            # Beside an absolute u, a lone % could be the value's unit too. The reader refuses it.
            found |= {f"unit of {owner}": c} if _is_relative(owner) else {}
        elif "unit" not in found and (c in headed or c in beside or not said.text):
            found["unit"] = c
        elif c in headed:
            raise InputError(
                f"inputs: column {c + 1} is a second column of units. Head it u_unit if it is "
                "that of the uncertainties, or leave it out."
            )
    return found


def _restates(text: str, known: dict[str, int], over: Heading | None) -> bool:
    """Whether all that a cell says is that the uncertainty is of a kind that has no column."""
    said = in_full(re.sub(r"\b(?:[uU]|is)\b|k ?= ?[0-9][0-9.,]*", "", text))
    found = said.made_of(*_KINDS)
    if found is None or (over and is_worked_out(over.text)):
        return False
    if "relative" in found or found >= {"percent", "of_reading"}:
        return not any(map(_is_relative, known))
    # A remark such as k = 2 mostly tells where a standard uncertainty came from.
    expanded = "expanded" in found or re.search(r"k ?= ?(?:[23]|1[.,]9)", text)
    is_remark = over and over.mentions(*REMARKS, "source", "distribution")
    return bool(expanded and not is_remark and known.keys().isdisjoint({*EXPANDED, *STATED}))


def _is_relative(form: str) -> bool:
    return form.endswith(("_rel", "_pct"))


def _is_ratio(unit: Cell) -> bool:
    return bool(re.fullmatch(r"%|‰|pp[mb]|[mµμun]([VAΩ]|Hz)/\1", str(unit)))


def _meaning(column: int, headings: dict[int, Heading]) -> Meaning | None:
    return meaning_of(headings[column].text) if column in headings else None


def _check_headings(
    positions: dict[str, int], meanings: dict[int, Meaning], headings: dict[int, Heading]
) -> None:
    for form in FORMS:
        if (c := positions.get(form)) is None:
            continue
        if meanings[c].doubtful or _QUALIFIER.search(meanings[c].unit):
            raise InputError(
                f"inputs: the heading {quoted(headings[c].text)} does not seem to mean a plain "
                f"{form}. Head the column {HEAD_IT}"
            )


WITH_MODEL = _table(modelled=True)
WITHOUT_MODEL = _table(modelled=False)
