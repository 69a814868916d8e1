"""A budget with no model, as calibration laboratories keep it: rows that are simply added up."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from core.errors import InputError
from core.propagation.distributions import Quantity
from xlfuncs.functions.propagation.entries import Entry, Figure
from xlfuncs.headings.words import heading
from xlfuncs.reading.records import Records
from xlfuncs.reading.strays import Rows, refuse_strays
from xlfuncs.units.spelling import require_one_unit
from xlfuncs.units.symbols import RATIOS
from xlfuncs.units.uncertainties import fraction_of

_SOURCES = Rows(
    ("total", "combined", "expanded", "uncertainty", "coverage_factor", "dof", "required"),
    listed=True,
)


def refuse_totals(
    records: Records, entries: Sequence[Entry] = (), quantities: Sequence[Quantity] = ()
) -> None:
    """By the rows' names, and by the contributions and values of their `quantities`."""
    factors = np.array([[entry.numbers.get("sensitivity", 1)] for entry in entries])
    block = np.array([[q.u, q.value or np.nan] for q in quantities]) * factors
    block[..., :1] = np.abs(block[..., :1])
    refuse_strays(records.typed, records.frame.rows, records.positions["name"], block, _SOURCES)
    if not any(e.unit or "sensitivity" in e.numbers or e.relative_unit() for e in entries):
        require_one_unit("inputs", (heading(entry.name).unit for entry in entries))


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
