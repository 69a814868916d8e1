"""Columns of results, once they are known: their numbers, and every check that all tables share."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from core.errors import InputError
from core.names import listed, quoted
from xlfuncs.cells.grid import Floats, Grid, Indices, Mask
from xlfuncs.cells.values import as_label
from xlfuncs.headings.labels import is_series, pattern
from xlfuncs.headings.remarks import stands_for_result
from xlfuncs.headings.words import LABELS, heading
from xlfuncs.reading.asides import check_beside
from xlfuncs.reading.frame import Frame, lenient
from xlfuncs.reading.percentages import require_alike
from xlfuncs.reading.strays import Rows, refuse_strays
from xlfuncs.units.spelling import is_unit

_REMARK = re.compile(r"[^\W\d_]+\.?|(?:[^\W\d_]\.){2,}")
_DECIMAL = re.compile(r"(?<![\w.,])[0-9]+[.,][0-9]+(?![.,]?[0-9])")


@dataclass(frozen=True, eq=False)
class Results:
    """Rows and columns are positions in the grid."""

    frame: Frame
    results: Floats
    """A row for each of `rows`, with NaN for a blank."""
    rows: Indices
    label: int | None
    columns: list[int]
    percent: bool
    """The cells are percentages, and the results fractions."""
    notes: list[str]
    members: dict[int, list[int]] | None = None
    """In the long layout, where `rows` has each group's first row: all its rows."""
    in_order: bool = True

    def name(self, index: int) -> str:
        return name_of(self.frame.grid, int(self.rows[index]), self.label)

    def names(self, indices: Iterable[int] | Indices) -> str:
        return listed(self.name(int(index))[:40] for index in indices)

    def only(self, kept: Mask) -> "Results":
        return replace(self, rows=self.rows[kept], results=self.results[kept])

    def beside(self, values: Sequence[float | str]) -> list[list[float | str]]:
        """A column with each group's value in every row of the range that belongs to it."""
        by_row = dict(zip(self.rows.tolist(), values, strict=True))
        for first, rows in (self.members or {}).items():
            by_row |= dict.fromkeys(rows, by_row.get(first, ""))
        return [[by_row.get(row, "")] for row in range(max(by_row) + 1)]


def name_of(grid: Grid, row: int, label: int | None) -> str:
    return ("" if label is None else as_label(grid.cell(row, label))) or grid.row_name(row)


def read_results(
    frame: Frame,
    label: int | None,
    columns: list[int],
    kind: Rows,
    *,
    alike: bool = True,
    unlimited: Sequence[int] = (),
) -> Results:
    """Columns that are `alike` hold one quantity."""
    grid, rows = frame.grid, frame.rows_with(*columns)
    if frame.above:
        _check_header(frame, label, columns, frame.above[-1])
    check_beside(frame, label, columns, alike=alike)
    block = grid.numbers(rows, columns, unlimited=unlimited)
    parts = [slice(None)] if alike else [slice(at, at + 1) for at in range(len(columns))]
    parts = [] if kind.mixed else parts
    percent = [require_alike(grid, rows, columns[part], block[:, part]) for part in parts]
    refuse_strays(grid, rows, label, block[:, [c in frame.used for c in columns]], kind)
    return Results(frame, block, rows, label, columns, any(percent), list(frame.notes))


def refuse_result(grid: Grid, row: int, column: int, known: bool = False) -> None:
    """Refuse a text in a heading's place that stands for a result."""
    if known or stands_for_result(grid.text(row, column)):
        raise InputError(
            f"{grid.where(row, column)} holds {quoted(grid.text(row, column))}, which is not a "
            "number. Enter the measured value, or clear the cell. If it is a heading, reword it."
            + grid.label_of(row, column)
        )


def _check_header(frame: Frame, label: int | None, columns: list[int], row: int) -> None:
    """Refuse a first result that is text, and so has passed for the last heading, in `row`."""
    grid = frame.grid
    texts = {c: text for c in columns if (text := grid.text(row, c)) and not is_unit(text)}
    upper = [grid.text(row - 1, c) if row - 1 in frame.above else "" for c in range(grid.width)]
    is_data = False
    if label is not None and len(name := grid.text(row, label)) > 1:
        is_data = is_series(pattern(name)) and pattern(name) == pattern(frame.first_cells[label][0])
        is_data |= heading(upper[label]).means(*LABELS, "sample") and not is_unit(name)
    for column, text in texts.items():
        # A second line under "Result" is a unit or a name, not a remark in small letters.
        is_remark = heading(upper[column]).means("result") and bool(_REMARK.fullmatch(text))
        is_remark &= text.islower() or "." in text
        known = (is_data or is_remark) and len(set(texts.values())) == 1 and len(text) > 2
        # A few words round a number such as those below: "roughly 43.4".
        if (
            column in frame.used
            and len(found := _DECIMAL.findall(text)) == 1
            and text.count(" ") < 3
        ):
            sizes, size = np.abs(frame.block(column)), lenient(found[0])
            known |= bool(sizes.size and sizes.min() / 1.5 <= size <= 1.5 * sizes.max())
        refuse_result(grid, row, column, known)
