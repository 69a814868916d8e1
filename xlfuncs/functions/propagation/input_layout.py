"""All in the table of inputs that does not depend on its numbers, kept between calls."""

import math
import re
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from core.errors import InputError
from core.names import quoted
from core.propagation.inputs import MOST_INPUTS, check_count
from xlfuncs.cells import numerals
from xlfuncs.cells.grid import Grid
from xlfuncs.cells.values import Cell, Percentage
from xlfuncs.functions.propagation.distribution_names import Named, distribution_named
from xlfuncs.functions.propagation.entries import Entry, Figure
from xlfuncs.functions.propagation.input_columns import ORDER, WITH_MODEL, WITHOUT_MODEL
from xlfuncs.headings.budgets import FORMS, Meaning, meaning_of
from xlfuncs.headings.words import heading
from xlfuncs.reading.frame import MOST_TITLE_ROWS, lenient
from xlfuncs.reading.records import Records
from xlfuncs.units.notation import is_known, read_unit

_MOST_REMEMBERED = 10_000  # cells
_SOME_NUMBER = 0.5  # unlike 0 and 1, equal to neither TRUE nor FALSE
_SOME_PERCENTAGE = "77%"
_DASHES = ("-", "–", "—")
_ROOT = re.compile(r"(?i)(?:([1-9]) ?[·×*]? ?)?(?:√|sqrt|root) ?\(?([1-9][0-9]?)\)?")
_WITH_UNIT = re.compile(
    r"(?:±|\+/-)? ?([-−]?[0-9](?:[0-9.,]|\s(?=[0-9]))*(?:[eE][-+]?[0-9]+)?) ?(\D.{0,30})?"
)
_AT_LEAST = re.compile(
    r"[>≥] ?([0-9]{2,9})"
)  # degrees of freedom, for which that is the safe figure
_TAKE_UNITS = ("value", *FORMS, "lower", "upper", "sensitivity")
_OF_THE_VALUE = re.compile(r"(?i)(?:in |same |as )*(?:units?(?: of .*| as .*)?|value|x)")


@dataclass(frozen=True, eq=False)
class Layout:
    """The lists have an entry for each input."""

    records: Records
    names: list[str]
    kinds: list[Named | None]
    labels: dict[str, list[str]]
    """The unit and description columns, where they are filled in."""
    units: dict[str, list[str]]
    """For each column of numbers, the unit in its cell, beside it or in its heading."""
    percent: dict[str, list[bool]]

    @cached_property
    def own_units(self) -> dict[str, str]:
        return {n: unit for n, unit in zip(self.names, self.units["value"], strict=True) if unit}

    def entries(self, numbers: dict[str, list[float]]) -> list[Entry]:
        stated_k = {form: _meaning(self.records, form).k for form in FORMS if form in numbers}
        entries = []
        for i, (name, named) in enumerate(zip(self.names, self.kinds, strict=True)):
            row = {key: column[i] for key, column in numbers.items() if column[i] == column[i]}
            figures = {
                key: Figure(float(x), self.units[key][i], self.percent[key][i], stated_k.get(key))
                for key, x in row.items()
                if key in self.units
            }
            unit = self.units["value"][i]
            entries.append(Entry(self.records.where(i), name, unit, named, figures, row))
        return entries


def read_layout(grid: Grid, *, modelled: bool) -> tuple[Layout, dict[str, list[float]]]:
    """The layout, and the numbers by column with NaN for a blank.

    Finding the layout takes longer than a whole budget, and most edits change only a number.
    So it is remembered, under the cells with their numbers masked.
    """
    small = grid.height * grid.width <= _MOST_REMEMBERED
    cells = grid.rows() if small else []
    masked = [
        _SOME_NUMBER
        if type(c) is float and c - c == 0
        else (_SOME_PERCENTAGE if type(c) is Percentage and c - c == 0 else c)
        for row in cells
        for c in row
    ]
    layout = _remembered(tuple(masked), grid.width, modelled) if small else None
    if layout is None:
        layout = _layout(grid, modelled)
        return layout, {name: column.tolist() for name, column in layout.records.values.items()}
    records = layout.records
    return layout, {
        name: [
            cell if isinstance(cell := cells[row][column], float) and cell < math.inf else text
            for row, text in zip(records.rows, records.values[name].tolist(), strict=True)
        ]
        for name, column in records.positions.items()
        if name in records.values
    }


@lru_cache(maxsize=32)
def _remembered(masked: tuple[Cell, ...], width: int, modelled: bool) -> Layout | None:
    """None where the numbers do matter: in a refusal, or as a name or label."""
    grid = Grid("inputs", [masked[i : i + width] for i in range(0, len(masked), width)])
    try:
        layout = _layout(grid, modelled)
    except InputError:
        return None
    texts = [text for column in (layout.names, *layout.labels.values()) for text in column]
    texts += [text for column in layout.units.values() for text in column]
    masks = (str(_SOME_NUMBER), _SOME_PERCENTAGE)
    return None if any(mask in text for text in texts for mask in masks) else layout


def _layout(grid: Grid, modelled: bool) -> Layout:
    if (count := len(grid.filled_rows())) > MOST_INPUTS + MOST_TITLE_ROWS:
        check_count(count)
    plain, suffixes = _as_numbers(grid)
    records = (WITH_MODEL if modelled else WITHOUT_MODEL).read(plain)
    rows, positions = records.rows, records.positions
    check_count(len(rows))
    if modelled and "sensitivity" in positions:
        records.values["sensitivity"] = np.array(list(map(lenient, records.cells("sensitivity"))))
    columns = {positions[name]: name for name in records.values}
    for (row, column), suffix in suffixes.items():
        takers = ("dof",) if suffix == ">" else _TAKE_UNITS
        if suffix and row >= rows[0] and column in columns and columns[column] not in takers:
            grid.numbers([row], [column])  # which refuses it

    def texts(name: str) -> list[str]:
        typed = [grid.text(row, positions[name]) if name in positions else "" for row in rows]
        return ["" if text in _DASHES else text for text in typed]

    names = texts("name")
    if not modelled:
        names = [name or said for name, said in zip(names, texts("description"), strict=True)]
    if "" in names:
        raise InputError(f"{records.where(names.index(''))} has no name. Enter it.")
    units = {}
    for name in _TAKE_UNITS:
        key = "unit" if name == "value" else f"unit of {name}"
        beside = texts("u_unit" if name in FORMS and key not in positions else key)
        in_cells = [suffixes.get((row, positions.get(name, -1)), "") for row in rows]
        for i, (own, next_to) in enumerate(zip(in_cells, beside, strict=True)):
            if own and next_to and read_unit(own) != read_unit(next_to):
                raise InputError(
                    f"{records.where(i)}: {name} is in {own} and in {next_to}. Keep one."
                )
        said = _meaning(records, name).unit
        said = "" if _OF_THE_VALUE.fullmatch(said) else said
        units[name] = [
            own or next_to or said for own, next_to in zip(in_cells, beside, strict=True)
        ]
        if name in FORMS:
            units[name] = list(map(_with_basis, units[name], texts("basis")))
    _check_percent_heading(records, units)
    return Layout(
        records,
        names,
        [_distribution(records.where(i), word) for i, word in enumerate(texts("distribution"))],
        {name: filled for name in ("unit", "description") if any(filled := texts(name))},
        units,
        {name: records.percentages(name).tolist() for name in _TAKE_UNITS},
    )


def _meaning(records: Records, name: str) -> Meaning:
    return meaning_of(records.heading(name).text) or Meaning(name)


def _as_numbers(grid: Grid) -> tuple[Grid, dict[tuple[int, int], str]]:
    """Budgets show a dash where nothing applies, √3 as a divisor, and ±45 mg as an uncertainty.

    Gives the grid with their numbers alone, and the units that were taken off.
    """
    shorthand: dict[str, Cell] = dict.fromkeys(_DASHES)
    suffixes = {}
    for row, column, cell in grid.cells():
        if not isinstance(cell, str) or (cell[0].isalpha() and not _ROOT.fullmatch(cell)):
            continue
        if root := _ROOT.fullmatch(cell):
            shorthand[cell] = int(root[1] or 1) * math.sqrt(int(root[2]))
        elif found := _AT_LEAST.fullmatch(cell):
            shorthand[cell], suffixes[row, column] = found[1], ">"
        elif numerals.readings(cell) is None and (found := _WITH_UNIT.fullmatch(cell)):
            number, unit = found[1], found[2] or ""
            if unit == "%":
                shorthand[cell] = f"{number}%"
            elif not unit or (is_known(unit) and (unit[0] != "/" or not is_known(cell))):  # not 1/K
                shorthand[cell], suffixes[row, column] = number, unit
    return grid.replacing(shorthand), suffixes


def _with_basis(unit: str, basis: str) -> str:
    first, _, rest = unit.partition(" ")
    if rest and heading(first).means("relative", "absolute"):  # rel. %
        unit, basis = rest, first
    if not basis or basis == "%":
        return unit or basis
    return f"{unit} {'rel' if heading(basis).means('relative') else 'abs'}".strip()


def _check_percent_heading(records: Records, units: dict[str, list[str]]) -> None:
    """A heading u (%) makes its column relative, unless all the values are in % too."""
    for form in FORMS:
        if form.endswith("_pct") and _meaning(records, form).unit == "%":
            has_values = not np.isnan(records.numbers("value")).all()
            in_doubt = all(u == "%" for u in units[form]) and all("%" in u for u in units["value"])
            if has_values and (in_doubt or records.percentages("value").all()):
                symbol = "u" if form == "u_pct" else "U"
                raise InputError(
                    f"inputs: the values are in % too, so {quoted(records.heading(form).text)} "
                    f"could be relative or not. Head the column {symbol} if it is in the unit of "
                    f"the values, or else {symbol}_pct."
                )


def _distribution(where: str, word: str) -> Named | None:
    if word[:1].isdigit():
        raise InputError(
            f"{where}: {quoted(word)} is not a distribution. Without a header the columns are "
            f"{', '.join(ORDER)}. To give U and k, add a header."
        )
    return distribution_named(f"{where}, distribution", word) if word else None
