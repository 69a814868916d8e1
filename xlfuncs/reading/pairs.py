"""A list of names and values, such as the properties of a material."""

from typing import NamedTuple

import numpy as np

from core.errors import InputError
from core.names import quoted, suggestion
from xlfuncs.cells.grid import Grid, is_percentage
from xlfuncs.headings.remarks import remark
from xlfuncs.headings.words import heading
from xlfuncs.reading.frame import is_heading_row
from xlfuncs.reading.matching import is_prose
from xlfuncs.reading.tables import DASHES, Table
from xlfuncs.units.spelling import spelling


class Entry(NamedTuple):
    value: float
    unit: str
    """As stated in brackets after the name, or in a further column."""
    percent: bool


def holds_pairs(grid: Grid) -> bool:
    """Rather than numbers, one for each call of the function."""
    filled, rows = grid.filled(), grid.filled_rows().tolist()
    if len(columns := np.flatnonzero(filled.any(axis=0)).tolist()) < 2:
        return False
    if len(rows) == 2 and len(columns) >= 4 and is_heading_row(grid.row(rows[0])):
        return True  # laid out across
    return is_heading_row([grid.cell(int(filled[:, columns[0]].nonzero()[0][-1]), columns[0])])


def read_pairs(grid: Grid, table: Table) -> dict[str, Entry]:
    """The names are those of the table's columns. One with a blank value is absent."""
    names, values, *others = np.flatnonzero(grid.filled().any(axis=0)).tolist()
    rows: dict[str, tuple[int, str]] = {}
    for row in grid.filled_rows().tolist():
        where, label = f"{grid.name}, row {row + 1}", heading(grid.text(row, names))
        beside = [cell for c in others if (cell := grid.cell(row, c)) and cell not in DASHES]
        if not is_prose(beside):
            raise InputError(
                f"{where} has a value beyond the second column. "
                "Point to a column of names and one column of values."
            )
        known = None if label.bare == "c" else table.meaning(label.text)  # c is not C
        is_header = not (known or rows) and is_heading_row(grid.row(row))
        if is_header or grid.cell(row, values) is None:
            continue
        if known is None:
            problem = f"{quoted(label.text)} is not a property" if label.text else "it has no name"
            cure = suggestion(label.bare, [column.name for column in table.columns])
            raise InputError(f"{where}: {problem}. {cure}")
        name, needed = known.column, table.column(known.column).unit
        if name in rows:
            raise InputError(
                f"{grid.name}: rows {rows[name][0] + 1} and {row + 1} both give {name}. Remove one."
            )
        stated = (remark(str(mark)).unit for mark in (label.unit, *beside))
        unit = (needed and label.unit) or next(filter(None, stated), "")
        unit = "%" if needed and is_percentage(grid.cell(row, values)) else unit
        if needed and unit and spelling(unit) != spelling(needed):
            raise InputError(
                f"{where}: {name} is marked {quoted(unit)}. Convert it to {needed}, and mark it so."
            )
        rows[name] = row, unit
    numbers = grid.numbers([row for row, _ in rows.values()], [values])[:, 0].tolist()
    return {
        name: Entry(number, unit, is_percentage(grid.cell(row, values)))
        for (name, (row, unit)), number in zip(rows.items(), numbers, strict=True)
    }
