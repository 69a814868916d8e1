"""All in the table of inputs that does not depend on its numbers, kept between calls."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from core.errors import InputError
from core.names import quoted
from xlfuncs.cells.grid import Grid
from xlfuncs.cells.values import Cell, Percentage
from xlfuncs.functions.propagation.entries import Entry, Figure
from xlfuncs.functions.propagation.input_table import ORDER, WITH_MODEL, WITHOUT_MODEL
from xlfuncs.headings.budgets import FORMS
from xlfuncs.headings.distributions import Named, distribution_named
from xlfuncs.reading.frame import lenient
from xlfuncs.reading.named import read_records
from xlfuncs.reading.records import Records

_MOST_REMEMBERED = 10_000  # cells
_SOME_NUMBER = 0.5  # unlike 0 and 1, equal to neither TRUE nor FALSE
_SOME_PERCENTAGE = "77%"


@dataclass(frozen=True, eq=False)
class Layout:
    """The lists have an entry for each input."""

    records: Records
    names: list[str]
    kinds: list[Named | None]
    labels: dict[str, list[str]]
    """The unit and description columns, where they are filled in."""
    percent: dict[str, list[bool]]

    @cached_property
    def own_units(self) -> dict[str, str]:
        units = zip(self.names, self.records.units["value"], strict=True)
        return {name: unit for name, unit in units if unit}

    def entries(self, numbers: dict[str, list[float]]) -> list[Entry]:
        stated_k = {form: self.records.meaning(form).k for form in FORMS if form in numbers}
        entries = []
        for i, (name, named) in enumerate(zip(self.names, self.kinds, strict=True)):
            row = {key: column[i] for key, column in numbers.items() if column[i] == column[i]}
            figures = {
                key: Figure(
                    float(x), self.records.units[key][i], self.percent[key][i], stated_k.get(key)
                )
                for key, x in row.items()
                if key in self.records.units
            }
            unit = self.records.units["value"][i]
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
    texts += [text for column in layout.records.units.values() for text in column]
    masks = (str(_SOME_NUMBER), _SOME_PERCENTAGE)
    return None if any(mask in text for text in texts for mask in masks) else layout


def _layout(grid: Grid, modelled: bool) -> Layout:
    records = read_records(grid, WITH_MODEL if modelled else WITHOUT_MODEL)
    if modelled and "sensitivity" in records.positions:
        records.values["sensitivity"] = np.array(list(map(lenient, records.cells("sensitivity"))))
    names, described = records.texts("name"), records.texts("description")
    if not modelled:
        names = [name or said for name, said in zip(names, described, strict=True)]
    if "" in names:
        where = records.where(names.index(""))
        raise InputError(f"{where} has no name. Enter it, or leave out a row that is no input.")
    _check_percent_heading(records)
    kinds = enumerate(records.texts("distribution"))
    return Layout(
        records,
        names,
        [_distribution(records.where(i), word) for i, word in kinds],
        {name: filled for name in ("unit", "description") if any(filled := records.texts(name))},
        {name: records.percentages(name).tolist() for name in records.units},
    )


def _check_percent_heading(records: Records) -> None:
    """A heading u (%) makes its column relative, unless all the values are in % too."""
    units = records.units
    for form in FORMS:
        if form.endswith("_pct") and records.meaning(form).unit == "%":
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
