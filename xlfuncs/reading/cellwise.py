"""Ranges that line up cell by cell: results, and for each its limits and its uncertainty."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from core.conformity.decisions import Items
from core.errors import InputError
from core.names import listed
from xlfuncs.cells.grid import Floats, Grid, Mask, is_unlimited, to_number
from xlfuncs.cells.results import MOST_ROWS, Result
from xlfuncs.headings.words import heading
from xlfuncs.reading.asides import refuse_mixture
from xlfuncs.reading.frame import downwards, find_frame, heading_rows, is_heading_row, lenient
from xlfuncs.reading.percentages import AS_BASIS, UNIT_ENDINGS, require_one_scale
from xlfuncs.reading.results import read_results, refuse_result
from xlfuncs.reading.roles import refuse_unlike, sort_columns
from xlfuncs.reading.strays import JUDGED, LISTED
from xlfuncs.units.spelling import require_one_unit, require_unit

MOST_CELLS = 1_048_576


def common_shape(grids: list[Grid]) -> tuple[int, int]:
    heights = {grid.height for grid in grids} - {1}
    widths = {grid.width for grid in grids} - {1}
    if len(heights) > 1 or len(widths) > 1:
        sizes = listed(f"{grid.name} is {grid.height} × {grid.width}" for grid in grids)
        raise InputError(f"The ranges do not line up: {sizes} cells. Give ranges of one size.")
    height, width = max(heights, default=1), max(widths, default=1)
    if height > MOST_ROWS:  # a whole column: stop at its last entry
        height = 1 + max(int(grid.filled_rows().max(initial=0)) for grid in grids)
    if height * width > MOST_CELLS:
        raise InputError(
            f"The ranges would give {height * width:,} results, and the limit is {MOST_CELLS:,}. "
            "Point to the filled cells only."
        )
    return height, width


def read_spread(grid: Grid, unlimited: bool) -> tuple[Floats, Mask]:
    """The range's numbers, and which cells are a title or heading in front of them."""
    headings = np.zeros((grid.height, grid.width), dtype=bool)
    if grid.is_single:
        cell = grid.cell(0, 0)
        blank = cell is None or (unlimited and is_unlimited(cell))
        return np.array([[np.nan if blank else to_number(cell, grid.name)]]), headings
    if grid.height == 1:
        values, headings = read_spread(grid.turned(), unlimited)
        return values.T, headings.T
    above = heading_rows(grid, grid.filled_rows())
    headings[: (start := max(above, default=-1) + 1)] = True
    unit = next((u for ending, u in UNIT_ENDINGS.items() if grid.name.endswith(ending)), None)
    for row, column in np.argwhere(grid.filled()[:start]).tolist():
        if row == above[-1]:
            refuse_result(grid, row, column)
        if unit:
            require_unit(grid.name, grid.text(row, column), unit)
    values = np.full((grid.height, grid.width), np.nan)
    endless = range(grid.width * unlimited)
    values[start:] = grid.numbers(np.arange(start, grid.height), unlimited=endless)
    if grid.filled()[:start].sum() > grid.width and np.isnan(values).all():
        raise InputError(f"{grid.name} holds text but no numbers. Point to the numbers.")
    return values, headings


def marked_cells(grid: Grid, shape: tuple[int, int]) -> Mask:
    """Which cells are percentages, stretched to `shape`."""
    rows = range(min(grid.height, shape[0]))
    return np.broadcast_to(grid.percentages(rows, range(grid.width)), shape)


@dataclass(frozen=True)
class Lineup:
    """The cells that hold a result, and what stands beside each."""

    filled: Mask
    items: Items
    others: list[Floats]

    def laid_out(self, values: NDArray[Any]) -> Result:
        """One value for each item, in the shape of the ranges and blank elsewhere."""
        cells = np.full(self.filled.shape, "", dtype=object)
        cells[self.filled] = values
        rows: list[list[str | float]] = cells.tolist()
        return rows[0][0] if cells.size == 1 else rows


def line_up(
    results: Grid | None,
    lower: Grid | None,
    upper: Grid | None,
    *others: Grid | None,
    absolute: bool,
) -> Lineup:
    """A blank reads as NaN, and so does ∞ in a range named dof. `absolute` is of `others`."""
    grids = [grid for grid in (results, lower, upper, *others) if grid is not None]
    height, width = shape = common_shape(grids)
    measured, stated = _results(results, lower, upper) if results else (np.full(shape, np.nan), [])
    measured = np.broadcast_to(measured[:height], shape)
    filled = ~np.isnan(measured)
    in_unit = [] if results is None else [(results, measured[filled])]

    def beside(grid: Grid | None, same_unit: bool) -> Floats:
        if grid is None:
            return np.full(int(filled.sum()), np.nan)
        values, headings = read_spread(grid, grid.name == "dof")
        if headings.any():
            if (clash := headings[:height] & grid.filled()[:height] & filled).any():
                row, column = np.minimum(np.argwhere(clash)[0], (grid.height - 1, grid.width - 1))
                raise InputError(
                    f"{grid.where(row, column)} holds text beside a result. Enter a number there, "
                    "or line the ranges up."
                )
            if same_unit and len(stated) == 1 == grid.width:
                said = heading(grid.text(int(headings.sum()) - 1, 0))
                require_one_unit(f"results, with {grid.name},", [*stated, said.unit])
                is_share = said.mentions("relative") or (said.unit == "%" and "%" not in stated[0])
                if is_share and grid in others:
                    raise InputError(
                        f'{grid.name} is headed "{said.text}". If it is relative, {AS_BASIS}, and '
                        "enter it as a fraction or with %. If not, head the results with % too."
                    )
        numbers = np.broadcast_to(values[:height], shape)[filled]
        in_unit.extend([(grid, numbers)] * same_unit)
        return numbers

    def where(index: int) -> str:
        row, column = np.argwhere(filled)[index]
        return f"row {row + 1}" + (f", column {column + 1}" if width > 1 else "")

    items = Items(measured[filled], beside(lower, True), beside(upper, True), where)
    rest = [beside(grid, absolute and grid is not None and grid.name != "dof") for grid in others]
    if any(grid.has_percentages for grid in grids):
        marks = np.array([marked_cells(grid, shape)[filled] for grid, _ in in_unit])
        counts = np.array([np.nan_to_num(numbers) != 0 for _, numbers in in_unit])
        for i in np.flatnonzero((marks & counts).any(axis=0) & (~marks & counts).any(axis=0))[:1]:
            marked = {g.name: marks[j, i] for j, (g, _) in enumerate(in_unit) if counts[j, i]}
            require_one_scale(marked, AS_BASIS, f" (At {where(i)} of results.)" * (filled.size > 1))
    return Lineup(filled, items, rest)


def _results(grid: Grid, *given: Grid | None) -> tuple[Floats, list[str]]:
    """The numbers to judge, NaN in every other cell; and the unit that each column states."""
    if all(is_heading_row(grid.row(row)) for row in grid.filled_rows()) or grid.is_single:
        return read_spread(grid, False)[0], []
    limits = [limit for limit in given if limit is not None]
    one_limit = all(limit.is_single for limit in limits)
    may_turn = grid.height == 1 or (one_limit and len(grid.filled_rows()) > 1)
    frame = find_frame(downwards(grid) if may_turn else grid)
    label, columns = sort_columns(frame, None)
    if one_limit and len(columns) > 1 and frame.header:
        refuse_unlike(frame, columns, exactly=True)
    kind = JUDGED._replace(limits=[lenient(limit.cell(0, 0)) for limit in limits])
    kind = kind if one_limit else LISTED._replace(mixed=True)  # of other analytes, then
    found = read_results(frame, label, columns, kind, alike=one_limit)
    if one_limit:
        refuse_mixture(frame, columns, found.rows, np.empty(0))
    values = np.full((frame.grid.height, frame.grid.width), np.nan)
    values[found.rows[:, None], columns] = found.results
    return values.T if frame.grid.is_turned else values, [frame.headings[c].unit for c in columns]
