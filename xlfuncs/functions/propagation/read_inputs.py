"""The table of inputs, with each uncertainty as its certificate states it."""

from collections.abc import Mapping
from typing import NamedTuple

from core.errors import InputError
from core.names import listed
from core.propagation.distributions import Quantity
from xlfuncs.cells.grid import Grid
from xlfuncs.functions.propagation import sources
from xlfuncs.functions.propagation.entries import Entry, Figure
from xlfuncs.functions.propagation.input_layout import Layout, read_layout
from xlfuncs.functions.propagation.input_table import HEAD_IT, ORDER
from xlfuncs.functions.propagation.plain_rows import plain_quantities
from xlfuncs.headings.budgets import FORMS
from xlfuncs.reading.frame import lenient

AS_FIGURES = "inputs: each value was read as a ± figure, and not as an estimate."
_SMALL_PERCENT = 0.2


class InputTable(NamedTuple):
    quantities: tuple[Quantity, ...]
    units: Mapping[str, str]
    """By name, of the inputs that have one."""
    sensitivities: Mapping[str, Figure]
    labels: dict[str, list[str]]
    notes: list[str]
    fraction: float | None = None
    """If the budget is relative throughout, the size of its unit: 0.01 for %."""


def read_inputs(grid: Grid, *, modelled: bool) -> InputTable:
    layout, numbers = read_layout(grid, modelled=modelled)
    if modelled and (quantities := plain_quantities(layout, numbers)):
        table = InputTable(quantities, layout.own_units, {}, layout.labels, layout.records.notes)
    else:
        check_columns(layout, modelled=modelled)
        table = from_entries(layout, layout.entries(numbers), modelled=modelled)
    _refuse_coverage_factors(grid, layout)
    if modelled and not table.sensitivities and (found := _like_sensitivities(grid, layout, table)):
        return table._replace(sensitivities=found)
    return table


def _refuse_coverage_factors(grid: Grid, layout: Layout) -> None:
    """An unknown column of 2s, where no column gives k."""
    records = layout.records
    for c, said in records.unknown.items():
        sizes = [x for x in map(lenient, grid.column(c, records.rows)) if x == x]
        is_k = len(sizes) > 1 and {1} != set(sizes) <= {1, 1.96, 2} and sizes != [1, 2]
        is_k &= records.positions.keys().isdisjoint({"k", "divisor", "confidence"})
        if is_k and not said.mentions("counting", "analysis", "comment", "identifier"):
            raise InputError(
                f"inputs: {records.frame.title(c)} is not known, and may hold coverage factors. If "
                'so, head it k, and the uncertainties U. If not, head it "Comment".'
            )


def _like_sensitivities(grid: Grid, layout: Layout, table: InputTable) -> dict[str, Figure]:
    """An unknown column with a 1 beside smaller numbers, unlike counts and divisors."""
    records = layout.records
    for c in records.unknown:
        cells = dict(zip(layout.names, grid.column(c, records.rows), strict=True))
        given = {name: x for name, cell in cells.items() if (x := lenient(cell)) == x}
        sizes = list(given.values())
        copied = (sizes == [getattr(q, part) for q in table.quantities] for part in ("value", "u"))
        if 1 in map(abs, sizes) and any(0 != x < 1 for x in sizes) and not any(copied):
            return {name: Figure(x) for name, x in given.items()}
    return {}


def check_columns(layout: Layout, *, modelled: bool) -> None:
    columns = layout.records.positions.keys()
    has_limits = columns >= {"lower", "upper"}
    if modelled and "value" not in columns and not has_limits:
        raise InputError(
            "inputs has no column for value. Head the columns with their names, or leave out the "
            f"header and order them {', '.join(ORDER)}."
        )
    if columns.isdisjoint(FORMS) and not has_limits and (modelled or not _may_be_figures(layout)):
        raise InputError(
            f"inputs has no column that says what kind of uncertainty it holds. Head one {HEAD_IT}"
        )


def _may_be_figures(layout: Layout) -> bool:
    """A plain "Value" beside a divisor or a distribution, and no other column that might be one."""
    records = layout.records
    return (
        records.heading("value").means("result")
        and not records.positions.keys().isdisjoint({"k", "divisor", "distribution"})
        and not any(
            said.mentions("uncertainty", "sd", "tolerance") for said in records.unknown.values()
        )
    )


def values_as_figures(layout: Layout, entries: list[Entry]) -> list[Entry] | None:
    """Of a budget with no model, if its column Value holds each ± figure."""
    moved = sources.with_figures(entries) if _may_be_figures(layout) else entries
    return None if moved is entries else moved


def from_entries(
    layout: Layout, entries: list[Entry], *, modelled: bool, settled: bool = False
) -> InputTable:
    """With `settled`, the caller has decided what the column Value holds."""
    notes, fraction = [*layout.records.notes, *_percent_notes(entries)], None
    if not modelled:
        if not settled and (moved := values_as_figures(layout, entries)):
            notes.append(AS_FIGURES)
            entries = moved
        entries, fraction = sources.with_values(entries)
    quantities, units = [], {}
    for entry in entries:
        try:
            quantities.append(entry.quantity())
            units[entry.name] = entry.own_unit
        except InputError as refusal:
            if not modelled:  # a total lacks what a source needs, and is the better reason
                sources.refuse_totals(layout.records)
            raise InputError(f"{entry.where}: {refusal}") from None
    if not modelled:
        sources.refuse_totals(layout.records, entries, quantities)
    sensitivities = {
        e.name: e.figures["sensitivity"] for e in entries if "sensitivity" in e.figures
    }
    units = {name: unit for name, unit in units.items() if unit}
    notes += _limit_notes(entries, quantities)
    if unnamed := [e.name for e in entries if e.kind_of_divisor and not e.has_limits]:
        notes.append(
            f"inputs: with no distribution, {listed(unnamed, most=6)} counts as normal. If its "
            "divisor stands for another, name it, for the rectangles' k and for Monte Carlo."
        )
    return InputTable(tuple(quantities), units, sensitivities, layout.labels, notes, fraction)


def _limit_notes(entries: list[Entry], quantities: list[Quantity]) -> list[str]:
    notes = []
    limited = (e for e in entries if e.figures.keys() & {"lower", "upper"})
    if unused := [entry.name for entry in limited if not entry.uses_limits()]:
        notes.append(
            f"inputs: the limits of {listed(unused, most=6)} were not used. Only a distribution "
            "that has limits takes them."
        )
    if uneven := [q.name for q in quantities if q.mean != q.value]:
        notes.append(
            f"inputs: {listed(uneven, most=6)} is not midway between its limits. A linear budget "
            "keeps the value, and Monte Carlo draws between the limits."
        )
    return notes


def _percent_notes(entries: list[Entry]) -> list[str]:
    """Where the host gives no formats, a cell that shows 2 % cannot be told from a typed 0.02."""
    notes = []
    for form in (form for form in FORMS if form.endswith("_pct")):
        figures = (entry.figures[form] for entry in entries if form in entry.figures)
        largest = max((figure.size for figure in figures if not figure.percent), default=0)
        if 0 < largest < _SMALL_PERCENT:
            notes.append(
                f"inputs: {largest:g} under {form} was read as {largest:g} %. For a fraction, "
                f"head the column {form.removesuffix('_pct')}_rel."
            )
    return notes
