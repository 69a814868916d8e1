"""One budget at several measuring points."""

import re
from dataclasses import replace

from core.errors import InputError
from core.names import choose, listed, match, quoted
from core.propagation.budget import Budget
from core.propagation.gum import gum
from core.propagation.kragten import kragten
from core.propagation.model import canonical
from xlfuncs.cells.declaration import Example, worksheet_function
from xlfuncs.cells.grid import Grid
from xlfuncs.cells.results import (
    NOT_AVAILABLE,
    Heading,
    Plain,
    Report,
    Result,
    Row,
    Stat,
    or_unlimited,
)
from xlfuncs.functions.propagation.entries import Entry, Figure
from xlfuncs.functions.propagation.expansion import coverage_level, expanded_by
from xlfuncs.functions.propagation.input_layout import read_layout
from xlfuncs.functions.propagation.measurement import measurement_of
from xlfuncs.functions.propagation.read_inputs import AS_FIGURES, from_entries, values_as_figures
from xlfuncs.headings.budgets import FORMS, STANDARD, meaning_of
from xlfuncs.headings.words import Heading as Words
from xlfuncs.reading.model import read_model
from xlfuncs.reading.quantities import read_points
from xlfuncs.units.notation import read_unit

MOST_ENTRIES = 50_000  # points times inputs: a few seconds
_KEYS = ("value", "u", "dof", "k", "U")
_CHANGEABLE = ("value", *FORMS, "lower", "upper", "k", "divisor", "dof", "sensitivity")
_OF_INPUT = re.compile(r"(.+?)\s*:\s*(.+)|(.+?)\s*\((.+)\)")
_METHODS = {"GUM": gum, "Kragten": kragten}


@worksheet_function(
    Example(
        {
            "model": "e = reading - ref",
            "inputs": [
                ["name", "value", "u", "u_rel"],
                ["reading", 0, 0.03],
                ["ref", 1, None, 0.0004],
            ],
            "points": [["point", "reading", "ref"], ["low", 10.02, 10], ["high", 100.05, 100]],
        },
        shows=0.1,
    )
)
def BUDGET_POINTS(
    model: Grid | None,
    inputs: Grid,
    points: Grid,
    stat: str | None = None,
    correlations: Grid | None = None,
    coverage: float | None = None,
    k: float | str | None = None,
    output: str | None = None,
    unit: str | None = None,
    method: str = "GUM",
) -> Result:
    """One budget worked out at several measuring points, with the result and its U for each.

    `model`, `inputs` and the options are those of KRAGTEN. `points` has a header, and a row for
    each point with an optional label in front. Its columns replace cells of `inputs`, and a
    blank keeps the cell as it is. A relative uncertainty follows each point's value.

    | Heading | Replaces |
    |---|---|
    | an input's name, or `value:NAME` | its value, or its ± figure if Value holds those |
    | `u:NAME` or `u(NAME)`; likewise `U`, `half_width`, `u_pct` and others | its uncertainty |
    | `k:NAME`, `dof:NAME`, `sensitivity:NAME`, `lower:NAME`, `upper:NAME` | that cell |

    `value`, `u`, `dof`, `k` and `U` each give a column, with a cell for every row below the header.
    `U:LABEL` and the like give one figure. A point with no answer shows n/a, and a note says why.

    Args:
        model: The formula as text, such as "m / V", or a range of name = formula lines.
            Blank for the sum of the rows, each times its sensitivity.
        inputs: A row for each quantity, with what all the points share.
        points: A header of input names, or such as u:NAME, and a row for each measuring point.
        stat: A column instead of the table: "value", "u", "dof", "k" or "U". Or one figure, such
            as "U:LABEL".
        correlations: Rows of name, name, r, or a square matrix. Blank for none.
        coverage: The coverage probability of U. The default is 95.45 %.
        k: A fixed coverage factor such as 2, or "rectangular". Blank for Student's t.
        output: The name of the model's line to report. The default is the last.
        unit: The result's unit, such as "mg/l". With it every input is converted.
        method: "GUM", the default, or "Kragten".
    """
    lines = () if model is None else read_model(model)
    layout, numbers = read_layout(inputs, modelled=bool(lines))
    entries = layout.entries(numbers)
    # A name alone replaces what stands under "Value", even where that is headed "Value ±".
    signed = layout.records.heading("uncertainty").mentions("estimate") and "value" not in numbers
    # Once for all the points, lest a changed cell turn the ± figures into estimates.
    if moved := None if lines else values_as_figures(layout, entries):
        entries, signed = moved, True
    table = _Points(points, entries, "uncertainty" if signed else "value", bool(lines))
    propagate, level = choose("method", method, _METHODS), coverage_level(coverage)

    budgets: dict[int, Budget] = {}
    refusals: dict[int, InputError] = {}
    remarks: dict[str, list[str]] = {}
    for row, label in table.labels.items():
        try:
            given = from_entries(layout, table.entries_at(row), modelled=bool(lines), settled=True)
            one = measurement_of(lines, given, correlations, output, unit)
            budget = expanded_by(k, propagate(one.model, one.inputs, level), one.inputs)
            if budget.distortion:
                raise InputError(budget.distortion)
            budgets[row], notes = budget, [*budget.notes, *one.notes]
        except InputError as refusal:
            refusals[row], notes = refusal, [str(refusal)]
        for note in notes:
            remarks.setdefault(note, []).append(label)
    if not budgets:
        raise refusals[min(refusals)]

    def figure(row: int, key: str) -> Plain:
        if row not in budgets:
            return NOT_AVAILABLE if row in refusals else None
        b = budgets[row]
        return (b.value, b.u, or_unlimited(b.dof), b.k, b.expanded)[_KEYS.index(key)]

    if stat and (key := match(stat, _KEYS)):
        return [[figure(row, key)] for row in table.all_rows]
    for row in refusals:
        if stat and stat.partition(":")[2].strip().casefold() == table.labels[row].casefold():
            raise refusals[row]
    rows: list[Row] = [Heading("Point", "Value", "Standard u", "Effective dof", "k", "Expanded U")]
    for row in range(table.all_rows.start, max(table.labels) + 1):
        label = table.labels.get(row, "")
        rows.append([label, *(Stat(f"{key}:{label}", figure(row, key)) for key in _KEYS if label)])
    notes = [
        note if len(labels) == len(table.labels) else f"At {listed(labels, most=6)}: {note}"
        for note, labels in remarks.items()
    ]
    notes = notes[:20] + [AS_FIGURES] * bool(moved)
    return Report(rows, notes, [Stat(key, None) for key in _KEYS]).select(stat)


class _Points:
    """The cells of the inputs that each point replaces."""

    def __init__(self, grid: Grid, entries: list[Entry], by_name: str, modelled: bool) -> None:
        self._grid, self._entries = grid, entries
        self._by_name, self._modelled = by_name, modelled
        self._names = {canonical(entry.name): i for i, entry in enumerate(entries)}
        found = read_points(grid, self._figure, self._names)
        frame, label, rows, columns = found.frame, found.label, found.rows.tolist(), found.columns
        if len(rows) * len(entries) > MOST_ENTRIES:
            raise InputError(
                f"points has {len(rows):,} rows for {len(entries):,} inputs, and the limit "
                f"for their product is {MOST_ENTRIES:,}. Split the table."
            )
        self._columns = {c: target for c in columns if (target := self._of(frame.headings[c]))}
        changed = [target[:2] for target in self._columns.values()]
        for column in (c for c, target in self._columns.items() if changed.count(target[:2]) > 1):
            raise InputError(f"points has {quoted(frame.headings[column].text)} twice. Keep one.")
        self._numbers = dict(zip(rows, found.results.tolist(), strict=True))
        self._percent = dict(zip(rows, grid.percentages(rows, columns).tolist(), strict=True))
        self.all_rows = range(frame.above[-1] + 1, grid.height)
        if len(self.all_rows) > MOST_ENTRIES:  # whole columns
            self.all_rows = range(self.all_rows.start, rows[-1] + 1)
        self.labels: dict[int, str] = {}
        taken: set[str] = set()
        for count, row in enumerate(rows, 1):
            text = ("" if label is None else grid.text(row, label)) or str(count)
            self.labels[row] = f"{text} ({count})" if text in taken else text
            taken.add(text)

    def _of(self, said: Words) -> tuple[int, str, str] | None:
        return self._target(said.text) or self._target(said.bare, said.unit)

    def _figure(self, said: Words) -> str | None:
        return target[1] if (target := self._of(said)) else None

    def _target(self, text: str, unit: str = "") -> tuple[int, str, str] | None:
        """The input, its column, and the unit of the numbers."""
        if name := match(canonical(text), self._names):
            if self._by_name == "value" and not self._modelled:
                _require_a_value(self._entries[self._names[name]])
            return self._names[name], self._by_name, unit
        found = _OF_INPUT.fullmatch(text)
        meaning = found and meaning_of(found[1] or found[3])
        name = found and match(canonical(found[2] or found[4]).strip(), self._names)
        if meaning and name and meaning.column in _CHANGEABLE and meaning.k is None:
            return self._names[name], meaning.column, unit or meaning.unit
        return None

    def entries_at(self, row: int) -> list[Entry]:
        changes: dict[int, dict[str, Figure]] = {}
        cells = zip(self._columns.items(), self._numbers[row], self._percent[row], strict=True)
        for (column, (i, key, unit)), number, percent in cells:
            if self._grid.cell(row, column) is not None:
                size = number if number == number else float("inf")
                changes.setdefault(i, {})[key] = Figure(size, unit, percent)
        return [_changed(e, changes[i]) if i in changes else e for i, e in enumerate(self._entries)]


def _require_a_value(source: Entry) -> None:
    """Of a source that is only an uncertainty, the name alone is as likely to mean that."""
    if source.value is None and not source.relative_unit():
        form = next(reversed(source.uncertainties), "u")
        raise InputError(
            f"points: {source.name} has no value in inputs, so its column could hold its "
            f'uncertainty. Head it "{form}:{source.name}" for that, or "value:{source.name}".'
        )


def _changed(entry: Entry, changes: dict[str, Figure]) -> Entry:
    figures, numbers, named = dict(entry.figures), dict(entry.numbers), entry.named
    if forms := [key for key in changes if key in FORMS]:
        for key in (*FORMS, "lower", "upper"):
            figures.pop(key, None)
        if all(form in STANDARD for form in forms):  # the divisor was the old figure's
            numbers = {
                key: x for key, x in numbers.items() if key not in ("k", "divisor", "confidence")
            }
            named = named and named._replace(k=None)
    if changes.keys() & {"k", "divisor"}:
        numbers = {key: x for key, x in numbers.items() if key not in ("k", "divisor")}
    unit = entry.unit
    for key, figure in changes.items():
        numbers[key], old = figure.size, entry.figures.get(key, figure)
        if key == "value" and figure.unit:
            if unit and read_unit(figure.unit) != read_unit(unit):
                raise InputError(
                    f"points has {entry.name} in {figure.unit}, and inputs in {unit}. Use one."
                )
            unit = figure.unit
        if key not in ("k", "divisor", "dof"):
            figures[key] = figure._replace(unit=figure.unit or old.unit, k=old.k)
    return replace(entry, unit=unit, named=named, figures=figures, numbers=numbers)
