"""A list of names and values, such as the properties of a material."""

import math
from typing import NamedTuple

import numpy as np

from core.errors import InputError
from core.names import quoted, suggestion
from xlfuncs.cells.grid import Grid, is_percentage
from xlfuncs.headings.words import heading
from xlfuncs.reading.frame import is_heading_row, is_name
from xlfuncs.reading.records import Table
from xlfuncs.units import spelling as units


class Entry(NamedTuple):
    value: float
    unit: str
    """As stated in brackets after the name, or in the next column."""
    percent: bool


def holds_pairs(grid: Grid) -> bool:
    """Rather than numbers, one for each call of the function."""
    filled, rows = grid.filled(), grid.filled_rows().tolist()
    columns = np.flatnonzero(filled.any(axis=0)).tolist()
    if len(columns) < 2:
        return False
    if len(rows) == 2 and len(columns) >= 4 and is_heading_row(grid.row(rows[0])):
        return True  # laid out across
    return is_heading_row([grid.cell(int(filled[:, columns[0]].nonzero()[0][-1]), columns[0])])


def read_pairs(grid: Grid, table: Table) -> dict[str, Entry]:
    """The names are those of the table's columns. One with a blank value is absent."""
    names, values, *beside = np.flatnonzero(grid.filled().any(axis=0)).tolist()
    rows: dict[str, int] = {}
    stated = []
    for row in grid.filled_rows().tolist():
        where, label = f"{grid.name}, row {row + 1}", heading(grid.text(row, names))
        if not all(cell is None or is_name(cell) for cell in (grid.cell(row, c) for c in beside)):
            raise InputError(
                f"{where} has a value beyond the second column. "
                "Point to a column of names and one column of values."
            )
        if grid.cell(row, values) is None:
            continue
        known = None if label.bare == "c" else table.column_for(label.text)  # c is not C
        if known is None:
            if not rows and is_heading_row(grid.row(row)):
                continue
            problem = f"{quoted(label.text)} is not a property" if label.text else "it has no name"
            cure = suggestion(label.bare, [column.name for column in table.columns])
            raise InputError(f"{where}: {problem}. {cure}")
        if known.name in rows:
            raise InputError(
                f"{grid.name}: rows {rows[known.name] + 1} and {row + 1} both give {known.name}. "
                "Remove one."
            )
        marks = [label.unit, *(grid.text(row, column) for column in beside)]
        unit = (known.unit and label.unit) or next(filter(units.is_unit, marks), "")
        unit = "%" if known.unit and is_percentage(grid.cell(row, values)) else unit
        if known.unit and unit and units.spelling(unit) != units.spelling(known.unit):
            raise InputError(
                f"{where}: {known.name} is marked {quoted(unit)}. "
                f"Convert it to {known.unit}, and mark it so."
            )
        rows[known.name] = row
        stated.append(unit)
    numbers = grid.numbers(list(rows.values()), [values])[:, 0].tolist()
    return {
        name: Entry(number, unit, is_percentage(grid.cell(row, values)))
        for (name, row), number, unit in zip(rows.items(), numbers, stated, strict=True)
        if not math.isnan(number)
    }
