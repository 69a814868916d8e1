"""Where the data lie in a range, what stands over each column, and which columns hold names."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import takewhile

import numpy as np

from core.errors import InputError
from core.names import listed, quoted
from xlfuncs.cells import numerals
from xlfuncs.cells.grid import Floats, Grid, Indices, is_unlimited
from xlfuncs.cells.values import Cell, When, as_label
from xlfuncs.headings.remarks import stands_for_result
from xlfuncs.headings.slots import Slot, slots_over
from xlfuncs.headings.words import LABELS, Heading, heading
from xlfuncs.units.spelling import is_unit

MOST_HEADING_ROWS = 10
MOST_TITLE_ROWS = 40
_LOOKED_AT = 60  # rows that settle what a column holds
# Labels that begin with a digit: 12a, 3-1, 1.2.2024, 0.3-1.0 m
_CODE = re.compile(
    r"[0-9]+(?:[-/ ]?[^\W\d_][0-9]?|(?:[-/.][0-9]+){2,}|[-/][0-9]+|[0-9.,]* ?[-–] ?[0-9.,]+ ?c?m)"
)

is_word = lru_cache(maxsize=4096)(numerals.could_be_heading)


def is_heading_row(cells: Sequence[Cell]) -> bool:
    given = [cell for cell in cells if cell is not None]
    limits = given.count("LOQ") + given.count("LOD")  # among headings, these are headings too
    words = sum(isinstance(cell, str) and is_word(cell) for cell in given)
    if "-" in given and any(is_unit(str(cell)) for cell in given):
        words += given.count("-")  # no unit, in a row of units
    return words == len(given) or (words + limits == len(given) and words > limits)


def is_name(cell: Cell) -> bool:
    if isinstance(cell, str):
        return is_word(cell) or bool(_CODE.fullmatch(cell))
    return isinstance(cell, When)


def lenient(cell: Cell) -> float:
    """To judge a column by. The results themselves are read by the grid."""
    if isinstance(cell, str) and (both := numerals.readings(cell)):
        cell = min((x for x in both if x is not None), key=abs)
    if not isinstance(cell, float) or not abs(cell) < 1e100:
        return np.nan
    return cell if abs(cell) > 1e-100 else 0.0


@dataclass(frozen=True, eq=False)
class Frame:
    """Rows and columns are positions in the grid."""

    grid: Grid
    above: list[int]
    """Rows of text over the data: titles, then the header if there is one."""
    rows: Indices
    """The data rows that are not blank."""
    notes: list[str]
    header: list[list[str]]
    """Its lines, if there is one."""

    @cached_property
    def used(self) -> list[int]:
        """The columns that hold data."""
        return np.flatnonzero(self.grid.filled()[self.rows[0] :].any(axis=0)).tolist()

    @cached_property
    def headings(self) -> dict[int, Heading]:
        """From the first column that has data or a heading to the last. A unit joins its name."""
        span = [*self.used, *(c for line in self.header[-1:] for c, x in enumerate(line) if x)]
        found = {}
        for column in range(min(span), max(span) + 1):
            *upper, text = ["", *filter(None, (line[column] for line in self.header))]
            last = self.header[-1] if self.header else []
            is_shared = last.count(text) > 1 and set(last[min(span) + 1 :]) <= {text, ""}
            if upper[1:] and (is_unit(text) or is_shared):
                text = f"{upper[-1]} ({text.strip('()[]')})"
            found[column] = heading(text)
        return found

    @cached_property
    def slots(self) -> dict[int, Slot]:
        return slots_over(self.header, self.headings)

    def title(self, column: int) -> str:
        text = self.headings[column].text
        return self.grid.column_name(column) + (f" ({quoted(text)})" if text else "")

    @cached_property
    def first_cells(self) -> dict[int, list[Cell]]:
        rows = self.rows[:_LOOKED_AT].tolist()
        return {column: self.grid.column(column, rows) for column in self.used}

    @cached_property
    def _first_numbers(self) -> dict[int, list[float]]:
        return {column: list(map(lenient, cells)) for column, cells in self.first_cells.items()}

    @cached_property
    def filled_cells(self) -> dict[int, list[Cell]]:
        columns = ((c, self.grid.column(c, self.rows.tolist())) for c in self.headings)
        return {c: [cell for cell in cells if cell is not None] for c, cells in columns}

    def block(self, *columns: int) -> Floats:
        """Those of the first rows that have a number in each of the columns."""
        block = np.array([self._first_numbers[column] for column in columns]).T
        return np.asarray(block[~np.isnan(block).any(axis=1)])

    @cached_property
    def text_columns(self) -> list[int]:
        """Mostly names or dates. One slip of the keyboard does not make a column of labels."""
        found = []
        for column, cells in self.first_cells.items():
            if all(cell is None for cell in cells):
                cells = self.grid.column(column, self.rows_with(column)[:_LOOKED_AT].tolist())
            names = sum(is_name(cell) for cell in cells if type(cell) is not float)
            if 2 * names > len(cells) - cells.count(None) or set(cells) <= {"-", "–", None}:
                found.append(column)
        return found

    def has_fractions(self, column: int) -> bool:
        return any(x % 1 > 0 for x in self._first_numbers[column])

    def rows_with(self, *columns: int) -> Indices:
        return self.rows[np.asarray(self.grid.filled()[:, columns].any(axis=1))[self.rows]]


def heading_rows(grid: Grid, rows: Indices) -> list[int]:
    """The first of `rows`, as far as they hold only text."""
    lines = ((row, grid.row(row)) for row in rows[:MOST_HEADING_ROWS].tolist())
    texts = takewhile(lambda x: is_heading_row(x[1]) and not any(map(is_unlimited, x[1])), lines)
    return [row for row, _ in texts]


def frame_below(grid: Grid, above: list[int], rows: Indices, notes: list[str]) -> Frame:
    """Of the rows `above`, those that reach across the data are the header. Others are titles."""
    if not len(rows):
        raise InputError(f"{grid.name} holds no numbers. Enter the data, or point to their range.")
    used = grid.filled()[rows[0] :].any(axis=0)
    count = int(used.sum())
    lines = [r for r in above if grid.filled()[r].sum() >= min(count, max(2, count // 3))][-3:]
    if above and 2 * (grid.filled()[lines].any(axis=0) & used).sum() < count:
        # With no header below it, a lone text may be the label of a row that lacks its results.
        texts = (" ".join(map(as_label, grid.row(row))).strip() for row in above)
        lines, notes = [], [f"{grid.name}: {listed(map(quoted, texts))} was read as a title."]
    header = [[grid.text(row, column) for column in range(grid.width)] for row in lines]
    return Frame(grid, above, rows, notes, header)


def find_frame(grid: Grid) -> Frame:
    """Set aside the titles, the header, blank rows and outer blank columns."""
    rows, notes = grid.filled_rows(), []
    at = find_header(grid, lambda text: True, 2) if grid.width > 2 else None
    numbered = [r for r in rows[: at or 0].tolist() if not is_heading_row(grid.row(r))]
    # Rows of one result above a row of remarks are no title: below a header the rows widen.
    widens = at and numbered and (grid.filled()[rows[at + 1 : at + 9]].sum(axis=1) > 2).any()
    if at and widens and not any(stands_for_result(str(x)) for x in grid.row(int(rows[at]))):
        rows = rows[rows > numbered[-1]]
        notes = [f"{grid.name}: everything down to row {numbered[-1] + 1} was read as a title."]
    above = heading_rows(grid, rows)
    return frame_below(grid, above, rows[len(above) :], notes)


def find_header(grid: Grid, is_known: Callable[[str], object], least: int) -> int | None:
    """Among the filled rows, the one with most known headings, if it has more than `least`."""
    best = None
    for at, row in enumerate(grid.filled_rows()[:MOST_TITLE_ROWS].tolist()):
        cells = [cell for cell in grid.row(row) if cell is not None]
        if is_heading_row(cells):
            if (known := sum(bool(is_known(str(cell))) for cell in cells)) > least:
                best, least = at, known
        elif best is not None or len(cells) > 2 or not is_heading_row(cells[:1]):
            break  # but a title may hold a date or a number
    return best


def downwards(grid: Grid) -> Grid:
    """Turned, if it is one row, or if its rows begin as columns do: with "ID" or "Result"."""
    rows = grid.filled_rows()[:4].tolist() if grid.width > 1 else []
    if len(rows) in (2, 3) and grid.filled()[rows[0]].sum() > 3:
        first, *others = (heading(as_label(grid.cell(row, 0))) for row in rows)
        has_ids = first.made_of(*LABELS, "sample") and lenient(grid.cell(rows[0], 1)) % 1 == 0
        if (has_ids and len(rows) == 2) or any(said.means("result") for said in others):
            return grid.turned()
    return grid.turned() if len(rows) == 1 else grid


def is_only_header(grid: Grid) -> bool:
    """An optional list that was left empty. A single cell is a value, and not a list."""
    rows = grid.filled_rows()
    return len(rows) == 1 < grid.height and is_heading_row(grid.row(int(rows[0])))
