"""A range of cells, and the one place where a cell becomes a number."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cache, cached_property
from itertools import chain, repeat, zip_longest
from operator import is_, itemgetter
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from core.errors import InputError
from core.names import quoted
from xlfuncs.cells import numerals
from xlfuncs.cells.values import Cell, CellError, Percentage, as_cell, as_label

Floats: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.intp]
Mask: TypeAlias = NDArray[np.bool_]

_NUMERIC = {float, int, type(None)}
_SEQUENCES = (list, tuple, range, np.ndarray)
_HEAD = 16


class Grid:
    """The cells of one argument, held by column. Positions count from 0, messages from 1."""

    def __init__(self, name: str, raw: object) -> None:
        self.name = name
        self._columns = _columns_of(name, raw)
        self.height = len(self._columns[0])
        self.width = len(self._columns)
        self.has_column_names = hasattr(raw, "iloc") and self.height > len(raw)  # type: ignore[arg-type]
        """The first row is a DataFrame's column names."""
        self.is_turned = False
        self._split: dict[int, tuple[Floats, dict[int, Cell]]] = {}

    @property
    def is_single(self) -> bool:
        return self.height == 1 and self.width == 1

    @property
    def is_blank(self) -> bool:
        return all(self.cell(0, c) is None for c in range(self.width)) and not self.filled().any()

    def cell(self, row: int, column: int) -> Cell:
        return as_cell(self._columns[column][row])

    def row(self, row: int) -> list[Cell]:
        return [as_cell(column[row]) for column in self._columns]

    def rows(self) -> list[tuple[Cell, ...]]:
        """Every row. A plain number is spared the call that reads a cell."""
        columns = [
            [raw if type(raw) is float and raw == raw else as_cell(raw) for raw in column]
            for column in self._columns
        ]
        return list(zip(*columns, strict=True))

    def column(self, column: int, rows: Iterable[int]) -> list[Cell]:
        raws = map(self._columns[column].__getitem__, rows)
        return [raw if type(raw) is float and raw == raw else as_cell(raw) for raw in raws]

    def cells(self) -> Iterator[tuple[int, int, Cell]]:
        """Row, column and content of every cell that is not blank, row by row."""
        for row, column in np.argwhere(self.filled()).tolist():
            yield row, column, self.cell(row, column)

    def texts_in(self, column: int, start: int = 0) -> dict[str, int]:
        """A column's different texts from row `start` on, each with a row that holds it."""
        others = self._parts(column)[1].items()
        return {cell: row for row, cell in others if row >= start and type(cell) is str}

    def replacing(self, shorthand: Mapping[str, Cell]) -> "Grid":
        if not shorthand or all(
            shorthand.keys().isdisjoint(self.texts_in(c)) for c in range(self.width)
        ):
            return self
        rows = map(self.row, range(self.filled_rows()[-1] + 1))
        return Grid(
            self.name, [[shorthand.get(c, c) if type(c) is str else c for c in r] for r in rows]
        )

    def turned(self) -> "Grid":
        """With rows for columns. Its messages still name the places that the user sees."""
        grid = Grid(self.name, self._columns)
        grid.is_turned = not self.is_turned
        return grid

    def filled(self) -> Mask:
        """True for each cell that is not blank. The array is shared: copy it to change it."""
        return self._filled

    def filled_rows(self) -> Indices:
        return self._filled_rows

    @cached_property
    def _filled(self) -> Mask:
        mask = np.empty((self.width, self.height), dtype=bool)
        for column in range(self.width):
            plain, others = self._parts(column)
            mask[column] = plain == plain
            if others:
                mask[column, list(others)] = True
        return mask.T

    @cached_property
    def _filled_rows(self) -> Indices:
        return np.flatnonzero(self._filled.any(axis=1))

    @cached_property
    def has_percentages(self) -> bool:
        if self.is_single:
            return is_percentage(self.cell(0, 0))
        others = (cell for c in range(self.width) for cell in self._parts(c)[1].values())
        return any(is_percentage(c) for c in others if type(c) is not str or c[-1] == "%")

    def percentages(self, rows: Sequence[int] | Indices, columns: Sequence[int]) -> Mask:
        """True for each of these cells that is the text 5%, or a number formatted so."""
        mask = np.zeros((self.height, len(columns)), dtype=bool)
        for j, column in enumerate(columns if self.has_percentages else ()):
            mask[[r for r, cell in self._parts(column)[1].items() if is_percentage(cell)], j] = True
        return mask[rows]

    def where(self, row: int, column: int) -> str:
        """A cell's place, to begin a message with."""
        places = [self.row_name(row), self.column_name(column)][: min(2, self.width)]
        return ", ".join([self.name, *sorted(places, reverse=True) * (not self.is_single)])

    @property
    def row_word(self) -> str:
        """What a row is on the user's sheet."""
        return "column" if self.is_turned else "row"

    @property
    def column_word(self) -> str:
        return "row" if self.is_turned else "column"

    def row_name(self, row: int) -> str:
        return f"{self.row_word} {row + 1}"

    def column_name(self, column: int) -> str:
        return f"{self.column_word} {column + 1}"

    def label_of(self, row: int, column: int) -> str:
        """A sentence to end a message about a cell with, if its row begins with a name."""
        label = next((cell for cell in self.row(row)[:column] if cell is not None), None)
        is_name = isinstance(label, str) and numerals.could_be_heading(label)
        return f" (In the {self.row_word} {quoted(str(label))}.)" if is_name else ""

    def text(self, row: int, column: int) -> str:
        """A cell as a label or name, "" if blank. An error cell is refused."""
        cell = self.cell(row, column)
        if isinstance(cell, CellError):
            raise InputError(
                f"{self.where(row, column)} holds the error {cell}. Correct that cell."
            )
        return as_label(cell)

    def texts(self, column: int, rows: Sequence[int]) -> list[str]:
        known = self._parts(column)[1].get
        return [cell if type(cell := known(r)) is str else self.text(r, column) for r in rows]

    def numbers(
        self,
        rows: Sequence[int] | Indices | None = None,
        columns: Sequence[int] | None = None,
        *,
        unlimited: Iterable[int] = (),
    ) -> Floats:
        """The chosen cells as a 2-D array, with NaN for a blank. Anything else is refused.

        Text among these cells, and only these, settles what a text like 1,234 means. In the
        columns named by `unlimited`, ∞ reads as a blank.
        """
        picked = np.arange(self.height) if rows is None else np.asarray(rows, dtype=np.intp)
        columns = range(self.width) if columns is None else columns
        block = np.empty((len(columns), len(picked)))
        pending: list[tuple[int, int, int, Cell]] = []
        place: Indices | None = None
        for j, column in enumerate(columns):
            plain, others = self._parts(column)
            block[j] = plain[picked]
            if others:
                if place is None:
                    place = np.full(self.height, -1)
                    place[picked] = np.arange(len(picked))
                places = place[list(others)].tolist()
                pending += [
                    (row, j, i, cell)
                    for (row, cell), i in zip(others.items(), places, strict=True)
                    if i >= 0
                ]
        if pending:
            endless = set(unlimited)
            mark = cache(
                lambda: numerals.decimal_mark(c for *_, c in pending if isinstance(c, str))
            )
            for row, j, i, cell in sorted(pending, key=itemgetter(0, 1)):
                if not (columns[j] in endless and is_unlimited(cell)):
                    try:
                        block[j, i] = to_number(cell, "", mark)
                    except InputError as refusal:
                        where, label = self.where(row, columns[j]), self.label_of(row, columns[j])
                        raise InputError(f"{where}{refusal}{label}") from None
        return block.T

    def _parts(self, column: int) -> tuple[Floats, dict[int, Cell]]:
        """A column's finite numbers (NaN elsewhere), and by row whatever else is not blank."""
        if column not in self._split:
            self._split[column] = _split_column(self._columns[column])
        return self._split[column]


def is_unlimited(cell: Cell) -> bool:
    return numerals.is_unlimited(cell) if isinstance(cell, str) else cell == math.inf


def is_percentage(cell: object) -> bool:
    if type(cell) is str:
        return cell[-1:] == "%" and numerals.readings(cell) is not None
    return type(cell) is Percentage


def to_number(cell: Cell, where: str, mark: Callable[[], str | None] = lambda: None) -> float:
    """One cell as a finite number. `mark` gives the range's decimal mark, if it shows one."""
    if isinstance(cell, str):
        cell = _from_text(cell, where, mark)
    if cell is None:
        problem = "is blank. Enter a number."
    elif isinstance(cell, bool):
        problem = f"holds {as_label(cell)}, which is not a number. Enter a number."
    elif isinstance(cell, CellError):
        problem = f"holds the error {cell}. Correct that cell."
    elif not isinstance(cell, float | int):
        problem = (
            f"holds the date or time {as_label(cell)}. If a number was meant, "
            "format the cell as General and type it again."
        )
    elif math.isfinite(cell):
        return float(cell)
    else:
        problem = "is infinite or too large. Enter an ordinary number."
    raise InputError(f"{where} {problem}")


def _from_text(text: str, where: str, mark: Callable[[], str | None]) -> float | None:
    both = numerals.readings(text)
    if both is None:
        cure = (
            "Enter the measured value, even below a reporting limit, or clear the cell."
            if text[0] in "<>≤≥" or text.casefold().replace(".", "") in ("nd", "bdl")
            else "Enter a number alone, with no unit or remark."
        )
        raise InputError(f"{where} holds {quoted(text)}, which is not a number. {cure}")
    if both.point is None or both.comma is None or both.point == both.comma:
        return both.comma if both.point is None else both.point
    if (settled := mark()) is None:
        small, large = sorted((both.point, both.comma), key=abs)
        raise InputError(
            f"{where} holds the text {quoted(text)}, which is ambiguous: it could mean {small:g} "
            f"or {large:g}. Enter it as a number, or write {text}0 or {large:g}."
        )
    return both.point if settled == "." else both.comma


def _split_column(column: Sequence[Any]) -> tuple[Floats, dict[int, Cell]]:
    # Titles and headers lie at the top: below them a column is usually converted in one step.
    plain = np.full(len(column), np.nan)
    # A form's list reaches far below its entries.
    end = len(column)
    while end > 2 * _HEAD and column[end - 1] is None and _all_none(column[end // 2 : end]):
        end //= 2
    slow: Iterable[int] = range(end)
    if isinstance(column, np.ndarray):
        plain[:], slow = column, np.flatnonzero(np.isinf(column)).tolist()
    elif end > 2 * _HEAD and set(map(type, body := column[_HEAD:end])) <= _NUMERIC:
        try:
            plain[_HEAD:end] = np.fromiter(body, float, len(body))
            slow = [*range(_HEAD), *np.flatnonzero(np.isinf(plain)).tolist()]
        except OverflowError:
            pass
    others: dict[int, Cell] = {}
    for row in slow:
        if (cell := column[row]) is None or (cell := as_cell(cell)) is None:
            continue
        if type(cell) is float and math.isfinite(cell):
            plain[row] = cell
        else:
            others[row] = cell
    if others:
        plain[list(others)] = np.nan
    return plain, others


def _all_none(cells: Sequence[Any]) -> bool:
    return all(map(is_, cells, repeat(None)))


def _columns_of(name: str, raw: Any) -> list[Sequence[Any]]:
    if hasattr(raw, "iloc"):
        return _columns_of_frame(raw)
    if isinstance(raw, np.ndarray):
        if raw.ndim > 2:
            raise InputError(f"{name} has {raw.ndim} dimensions. Give rows and columns only.")
        if raw.size and raw.dtype.kind in "fiu" and not np.ma.isMaskedArray(raw):
            return list(np.asarray(raw).reshape(raw.shape[0] if raw.ndim else 1, -1).T)
        raw = (raw.astype("datetime64[us]") if raw.dtype.kind == "M" else raw).tolist()
    if isinstance(raw, dict):
        raw = list(raw.items())
    if not isinstance(raw, _SEQUENCES):
        return [(raw,)]
    kinds = set(map(type, raw))
    if not any(issubclass(kind, _SEQUENCES) for kind in kinds):
        return [list(raw) or [None]]
    if not kinds <= {list, tuple}:
        raw = [_row_of(row) for row in raw]
    if len(widths := set(map(len, raw))) == 1:
        return [list(map(itemgetter(c), raw)) for c in range(widths.pop())] or [(None,)]
    return list(zip_longest(*raw))


def _row_of(row: Any) -> Sequence[Any]:
    if isinstance(row, np.ndarray):
        row = row.tolist()
    return row if isinstance(row, list | tuple | range) else (row,)


def _columns_of_frame(frame: Any) -> list[Sequence[Any]]:
    """A DataFrame or Series: text column names are a header, and an index of names is labels."""
    if frame.ndim == 1:
        if frame.index.nlevels == 1:
            return [frame.tolist() or [None]]
        frame = frame.to_frame(frame.name or "value")
    if frame.columns.nlevels > 1:  # as a pivot gives them: "sample 1 replicate 2"
        levels = frame.columns.names
        parts = (chain(*zip(levels, key, strict=True)) for key in frame.columns)
        names = [" ".join(str(part) for part in own if part is not None).strip() for own in parts]
        frame = frame.set_axis(names, axis="columns")
    if frame.index.name is not None or frame.index.dtype.kind not in "iu":
        headed = any(isinstance(heading, str) for heading in frame.columns)
        frame = frame.reset_index(allow_duplicates=True)
        if not headed:
            frame.columns = range(frame.shape[1])
    headed = any(isinstance(heading, str) for heading in frame.columns)
    return [
        ([str(heading)] * headed + column.tolist()) or [None] for heading, column in frame.items()
    ] or [(None,)]
