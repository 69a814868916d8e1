"""A budget with no model, as calibration laboratories keep it: rows that are simply added up."""

import math
from dataclasses import replace

from core.errors import InputError
from core.names import quoted
from core.propagation.distributions import Quantity
from xlfuncs.functions.propagation.entries import Entry, Figure
from xlfuncs.headings.words import heading
from xlfuncs.units.symbols import RATIOS
from xlfuncs.units.uncertainties import fraction_of

_TOTALS = ("combined", "total", "expanded")
_BESIDE_TOTALS = ("standard_uncertainty", "standard", "uncertainty", "relative", "filler")
_DEEPEST_TOTAL = 3  # rows from the end
_ROUNDED_TERMS = 0.005


def refuse_named_totals(entries: list[Entry]) -> None:
    for entry in entries[1:]:
        said = heading(entry.name)
        said = replace(said, words=tuple(w for w in said.words if w not in ("u", "U", "c")))
        found = said.made_of(*_TOTALS, *_BESIDE_TOTALS)
        if (found and not found.isdisjoint(_TOTALS)) or heading(entry.name).whole in ("uc", "ucy"):
            raise _total(entry)


def refuse_totals(entries: list[Entry], quantities: list[Quantity]) -> None:
    """A row near the end that equals the sum, or the root sum of squares, of those above it.

    A match in three digits is enough. A looser one comes by chance in one budget of a hundred, so
    it needs another sign too.
    """
    factors = [entry.numbers.get("sensitivity", 1) for entry in entries]
    sizes = [abs(c) * q.u for c, q in zip(factors, quantities, strict=True)]
    values = [c * q.value for c, q in zip(factors, quantities, strict=True)]
    filled = [len(entry.numbers) + bool(entry.named) for entry in entries]
    for i in range(max(2, len(sizes) - _DEEPEST_TOTAL), len(sizes)):
        digits, _, power = f"{sizes[i]:.11e}".partition("e")
        shown = len(digits.rstrip("0").replace(".", ""))
        slack = max(0.51 * 10.0 ** (int(power) - shown + 1), 1e-9 * sizes[i])
        adds_up = values[i] and math.isclose(values[i], sum(values[:i]), rel_tol=1e-4)
        for total in (math.hypot(*sizes[:i]), sum(sizes[:i])):
            is_doubled = any(abs(later / 2 - total) <= 2 * slack for later in sizes[i + 1 :])
            has_sign = adds_up or (shown > 1 and (filled[i] < min(filled[:i]) or is_doubled))
            margins = [slack] * (shown > 2) + [slack + _ROUNDED_TERMS * total] * bool(has_sign)
            # Where one source makes up the total, a second of its size is no sign of anything.
            lead = math.inf if adds_up else total - max(sizes[:i])
            if sizes[i] and any(abs(total - sizes[i]) <= margin < lead for margin in margins):
                raise _total(entries[i])


def _total(entry: Entry) -> InputError:
    return InputError(
        f"{entry.where}: {quoted(entry.name)} looks like the total of the budget, and would be "
        "counted as one more source. Leave it out of the range. If it is a source, rename it and "
        "move it up."
    )


def with_figures(entries: list[Entry]) -> list[Entry]:
    """In UKAS M3003 the column Value holds each ± figure, and not an estimate.

    It is read so where the table states no other uncertainty, or only the u that follows from it.
    """
    stated = {key for entry in entries for key in entry.figures} - {"value", "sensitivity"}
    if stated - {"u"} or not any(entry.value for entry in entries):
        return entries
    moved = [_value_as_figure(entry) for entry in entries]
    if not stated:
        return moved
    try:
        for entry in moved:
            replace(entry, figures={**entry.figures, "value": Figure(1.0)}).quantity()
    except InputError:
        return entries
    return moved


def _value_as_figure(entry: Entry) -> Entry:
    figures = {key: figure for key, figure in entry.figures.items() if key != "value"}
    if "value" in entry.figures:
        figures["uncertainty"] = entry.figures["value"]._replace(unit="")
    return replace(entry, figures=figures)


def with_values(entries: list[Entry]) -> tuple[list[Entry], float | None]:
    """Each row with a value, 0 if it has none, and with a base for a relative uncertainty.

    If the whole budget is relative, also gives the size of its unit, such as 0.01 for %.
    """
    valued = [entry for entry in entries if entry.value or "lower" in entry.figures]
    filled, shares = [], []
    for entry in entries:
        try:
            share = None if entry.value else entry.relative_unit()
            filled.append(_based(entry, share, valued, entries) if share else entry)
        except InputError as refusal:
            raise InputError(f"{entry.where}: {refusal}") from None
        shares.append(fraction_of(share) if share else RATIOS.get(entry.unit))
    zero = {"value": Figure(0.0)}
    filled = [e if "lower" in e.figures else replace(e, figures=zero | e.figures) for e in filled]
    return filled, shares[0] if not valued and all(shares) else None


def _based(entry: Entry, share: str, valued: list[Entry], entries: list[Entry]) -> Entry:
    """A relative uncertainty in a row with no value is a share of the budget's one value.

    With no value at all it stays in its own unit, such as ppm, and its sensitivity is per ppm.
    """
    sensitivity = entry.numbers.get("sensitivity")
    if len(valued) == 1 and valued[0].value and abs(sensitivity or 1) == 1:
        (whole,) = valued
        if abs(whole.numbers.get("sensitivity", 1)) == 1:
            return _in_unit(entry, whole.own_unit, whole.value or 0.0)
    others = (e for e in entries if e.uncertainties and not e.value)
    alike = all(e.relative_unit() or e.unit in RATIOS for e in others)
    if not valued and (alike or (sensitivity not in (None, 1) and share != "1")):
        return _in_unit(entry, share, 1 / (fraction_of(share) or 1.0))
    raise InputError(
        f"{entry.name} has a relative uncertainty, but no value that it is a share of. "
        "Give it in the unit of the result."
    )


def _in_unit(entry: Entry, unit: str, base: float) -> Entry:
    """With its uncertainties as plain numbers in that unit."""
    figures = {key: x for key, x in entry.figures.items() if key not in entry.uncertainties}
    for form, figure in entry.uncertainties.items():
        size = entry.in_own_unit(form, figure, base)
        plain = form.removesuffix("_rel").removesuffix("_pct")
        figures.setdefault(plain, Figure(size, k=figure.k))
    return replace(entry, unit=unit, figures=figures)
