"""One column or row of results, and further ranges that lie beside it."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from core.errors import InputError
from core.names import quoted
from xlfuncs.cells.grid import Floats, Grid
from xlfuncs.cells.values import Cell
from xlfuncs.headings.words import Heading
from xlfuncs.reading.asides import refuse_mixture
from xlfuncs.reading.frame import downwards, find_frame
from xlfuncs.reading.replicates import read_replicates
from xlfuncs.reading.results import Results, read_results
from xlfuncs.reading.roles import one_column
from xlfuncs.reading.strays import CHOSEN, JUDGED, MEASURED, PAIRED, Rows, refuse_strays


@dataclass(frozen=True)
class Series:
    """From the first filled cell to the last."""

    found: Results
    start: int
    """Position of the first value in the range, to align one series with another."""
    block: Floats
    """NaN for a blank, which keeps its place."""

    @property
    def grid(self) -> Grid:
        return self.found.frame.grid

    @property
    def heading(self) -> Heading:
        return self.found.frame.headings[self.found.columns[0]]

    @property
    def percent(self) -> bool:
        return self.found.percent

    @property
    def values(self) -> Floats:
        return self.block[:, 0]

    @property
    def present(self) -> Floats:
        return self.values[~np.isnan(self.values)]

    @cached_property
    def labels(self) -> list[Cell]:
        rows, label = range(self.start, self.start + len(self.block)), self.found.label
        return [] if label is None else self.grid.column(label, rows)


def _in_place(found: Results) -> Series:
    # A label beside no result is a gap in the series, but a comment is not.
    frame, columns = found.frame, found.columns
    ends = found.rows if found.label is None or len(columns) > 1 else frame.rows
    block = np.full((ends[-1] - ends[0] + 1, len(columns)), np.nan)
    block[found.rows - ends[0]] = found.results
    return Series(found, int(ends[0]), block)


def read_series(grid: Grid, kind: Rows = MEASURED) -> Series:
    """With an optional heading, and labels or comments beside it."""
    frame = find_frame(downwards(grid))
    found = read_results(frame, *one_column(frame), kind)
    if kind in (MEASURED, JUDGED):
        refuse_mixture(frame, found.columns, found.rows, found.results[:, 0])
    return _in_place(found)


def read_beside(series: Series, grid: Grid, kind: Rows = CHOSEN) -> Series:
    """A further figure for each value of `series`, such as its mass: one for all, or one each."""
    given, count = read_series(grid, kind), len(series.values)
    beside = np.full(count, given.values[0]) if grid.is_single else given.values
    if given.grid.height == series.grid.height:
        line = np.pad(given.values, (given.start, given.grid.height), constant_values=np.nan)
        beside = line[series.start : series.start + count]
    if len(beside) != count:
        raise InputError(
            f"{grid.name} has {len(beside):,} entries and {series.grid.name} has {count:,}. "
            "Give ranges of one length."
        )
    return replace(given, start=series.start, block=beside[:, None])


def read_responses(standards: Grid, responses: Grid) -> tuple[Series, Series]:
    """Standards, and beside each its response or its replicates."""
    x = read_series(standards, CHOSEN)
    if responses.width > 1 and len(responses.filled_rows()) > 1:
        is_across = x.grid.is_turned and responses.width == standards.width
        y = _in_place(read_replicates(responses.turned() if is_across else responses, kind=CHOSEN))
    else:
        y = read_series(responses, CHOSEN)
    # Ranges of one size line up cell by cell. Otherwise only one of them may have a heading.
    alike = x.grid.height == y.grid.height
    answered = y.found.rows + (0 if alike else x.start - y.start)
    for row in np.setxor1d(x.found.rows, answered)[:1].tolist():
        if alike and x.heading.text and row == x.start - 1:
            raise InputError(
                f"{standards.name} holds {quoted(x.heading.text)} beside a response. Enter a "
                "number: 0 for a blank, or for the sample with nothing added."
            )
        if row in answered:
            lone = f"the response {np.nanmax(y.found.results[answered == row]):g} has no standard"
        else:
            lone = f"the standard {x.values[row - x.start]:g} has no response"
        raise InputError(
            f"{standards.name} and responses do not line up: {lone}. Give a response beside every "
            "standard, and clear both cells of a point that is left out."
        )
    both = np.hstack([x.found.results, y.found.results])
    if both.shape[1] > 2 and (both[:, 1:] == both[:, :1]).all(axis=0).any():
        raise InputError(f"responses holds the column of {standards.name} too. Leave it out.")
    refuse_strays(x.grid, x.found.rows, None, both, PAIRED)
    block = np.full((len(x.values), len(y.found.columns)), np.nan)
    block[x.found.rows - x.start] = y.found.results
    return x, replace(y, start=int(y.found.rows[0] - x.found.rows[0] + x.start), block=block)
