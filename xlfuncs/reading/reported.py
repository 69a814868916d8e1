"""Results as a laboratory reports them, one by one: 0.62, "<0.5", 0.62%, "n.d."."""

import re
from typing import NamedTuple

from core.errors import InputError
from xlfuncs.cells import numerals
from xlfuncs.cells.grid import Grid, is_percentage, to_number
from xlfuncs.cells.values import Cell, CellError, When
from xlfuncs.headings.words import heading
from xlfuncs.reading.asides import check_beside
from xlfuncs.reading.frame import find_frame, heading_rows
from xlfuncs.reading.percentages import shown_percent
from xlfuncs.reading.roles import one_column
from xlfuncs.units.spelling import require_one_unit

_BOUND = re.compile(r"(<=|>=|[<>≤≥]|)\s*(.*)", re.DOTALL)
_SIDES = {"": 0, "<": -1, "<=": -1, "≤": -1, ">": 1, ">=": 1, "≥": 1}


class Reported(NamedTuple):
    value: float
    sign: str = ""
    """Of a bound, such as "<"."""

    @property
    def side(self) -> int:
        return _SIDES[self.sign]

    @property
    def is_strict(self) -> bool:
        return self.sign in ("<", ">")


def only_results(grid: Grid, unit: str) -> Grid:
    """The one column of results, without the names, dates and comments beside it."""
    if not grid.filled()[:, 1:].any():
        titles = heading_rows(grid, grid.filled_rows())
        require_one_unit(grid.name, [unit, *(heading(grid.text(row, 0)).unit for row in titles)])
        return grid
    frame = find_frame(grid)
    label, columns = one_column(frame)
    check_beside(frame, label, columns, unit=unit)
    return Grid(grid.name, grid.column(columns[0], range(frame.rows[-1] + 1)))


def read_reported(grid: Grid, unit: str) -> dict[int, Reported | str]:
    """By row, each result in `unit`, or in a few words why it is none."""
    rows = grid.filled_rows().tolist()
    parts = [_split(cell, unit) for cell in grid.column(0, rows)]
    mark = numerals.decimal_mark(rest for _, rest in parts if isinstance(rest, str))
    return {row: _read(*part, unit, mark) for row, part in zip(rows, parts, strict=True)}


def _split(cell: Cell, unit: str) -> tuple[str, Cell]:
    if not isinstance(cell, str) or (found := _BOUND.fullmatch(cell)) is None:
        return "", cell
    return found[1], found[2].removesuffix(unit).rstrip() or cell


def _read(sign: str, cell: Cell, unit: str, mark: str | None) -> Reported | str:
    if isinstance(cell, CellError):
        return f"the cell holds {cell}"
    if isinstance(cell, When):
        return "a date, not a number"
    try:
        number = to_number(cell, "", lambda: mark)
    except InputError:
        if isinstance(cell, str) and numerals.readings(cell):
            return "the decimal mark is unclear"
        return "not a number"
    if not is_percentage(cell):
        return Reported(number, sign)
    return Reported(shown_percent(number), sign) if "%" in unit else "typed with %, unlike the unit"
