"""One column or row of results."""

from dataclasses import dataclass

import numpy as np

from core.errors import InputError
from xlfuncs.cells.grid import Floats, Grid
from xlfuncs.headings.words import Heading, heading
from xlfuncs.reading.columns import set_aside
from xlfuncs.reading.frame import Frame, find_frame, is_heading_row, refuse_result
from xlfuncs.reading.percentages import require_alike
from xlfuncs.reading.strays import refuse_strays


@dataclass(frozen=True)
class Series:
    """From the first filled cell to the last."""

    grid: Grid
    values: Floats
    """NaN for a blank, which keeps its place."""
    start: int
    """Position of the first value in the range, to align one series with another."""
    labels: tuple[str, ...] | None
    heading: Heading
    percent: bool
    """The cells are percentages, and the values fractions."""

    @property
    def present(self) -> Floats:
        return self.values[~np.isnan(self.values)]


def read_series(grid: Grid, *, measured: bool = True, mixed: bool = False) -> Series:
    """With an optional heading, and labels or comments beside it.

    Without `measured` the numbers were chosen, as standards are, and may be anything: only a label
    such as "Mean" makes a row suspect. With `mixed`, 95% may stand beside 0.99.
    """
    lines = grid.filled_rows()
    if len(lines) == 1 and grid.width > 1:
        return _across(grid, int(lines[0]), measured, mixed)
    frame = find_frame(grid)
    aside = _aside(frame)
    columns = [column for column in frame.used if column not in aside]
    if len(columns) != 1:
        raise InputError(
            f"{grid.name} has {len(frame.used)} columns. Point to one column or one row."
        )
    label = min((column for column in aside if column < columns[0]), default=None)
    frame.check_header(label, columns)
    frame.check_beside(columns)
    # A label beside no result is a gap in the series, but a comment is not.
    rows = frame.rows[grid.filled()[frame.rows, columns[0]]] if aside else frame.rows
    ends = rows if label is None else frame.rows
    span = np.arange(ends[0], ends[-1] + 1)
    values = grid.numbers(span, columns)
    results = values[rows - span[0]]
    percent = not mixed and require_alike(grid, rows, columns, results)
    refuse_strays(grid, rows, label, results if measured else results[:, :0], blanks=not measured)
    labels = None if label is None else tuple(grid.texts(label, span.tolist()))
    return Series(grid, values[:, 0], int(span[0]), labels, frame.heading(columns[0]), percent)


def _aside(frame: Frame) -> list[int]:
    if len(frame.used) == 1:
        return []
    if len(frame.used) == 2 and frame.used[1] not in frame.text_columns:
        # Labels rise by 1 or, under a header, in any equal steps, as a time does.
        steps = np.diff(frame.block(frame.used[:1])[:, 0])
        step = 1 if frame.header is None or len(steps) < 3 else steps[0]
        if len(steps) > 2 and (np.abs(steps - step) < 1e-4 * step).all():
            return frame.used[:1]
    aside = set_aside(frame)
    return aside if len(aside) < len(frame.used) else aside[:-1]


def _across(grid: Grid, row: int, measured: bool, mixed: bool) -> Series:
    columns, title = np.flatnonzero(grid.filled()[row]).tolist(), ""
    if len(columns) > 1 and is_heading_row([grid.cell(row, columns[0])]):
        title = grid.text(row, first := columns.pop(0))
        refuse_result(grid, row, first)
    span = range(columns[0], columns[-1] + 1)
    values = grid.numbers([row], span)
    percent = not mixed and require_alike(grid, [row], span, values)
    if measured:
        places = np.array(columns)
        refuse_strays(grid, places, None, values.T[places - span[0]], across=True)
    return Series(grid, values[0], span[0], None, heading(title), percent)


def read_beside(series: Series, grid: Grid) -> Series:
    """A further figure for each value of `series`, such as its mass: one for all, or one each."""
    given, count = read_series(grid, measured=False), len(series.values)
    if grid.is_single:
        beside = np.full(count, given.values[0])
    elif _length(grid) == _length(series.grid):
        line = np.full(_length(grid), np.nan)
        line[given.start : given.start + len(given.values)] = given.values
        beside = line[series.start : series.start + count]
    elif len(given.values) == count:
        beside = given.values
    else:
        raise InputError(
            f"{grid.name} has {len(given.values):,} entries and {series.grid.name} has {count:,}. "
            "Give ranges of one length."
        )
    return Series(grid, beside, series.start, None, given.heading, given.percent)


def _length(grid: Grid) -> int:
    return grid.width if grid.width > 1 and len(grid.filled_rows()) == 1 else grid.height
