"""Calling our functions from a formula that is being calculated."""

from collections import defaultdict
from collections.abc import Iterable
from functools import partial
from typing import Any

from xlfuncs.cells.declaration import WorksheetFunction
from xlfuncs.cells.references import LAST_COLUMN, LAST_ROW, Area, Reference, SheetCell
from xlfuncs.cells.values import CellError, Percentage, Rows, Value
from xlfuncs.functions import find
from xlfuncs.hosts.calls import Refusal, answer
from xlfuncs.workbook.book import Place
from xlfuncs.workbook.builtins.site import AddIn, Site
from xlfuncs.workbook.calculation import Calculation, DependsOn
from xlfuncs.workbook.ranges import Key, Matrix, Operand, Range, Union
from xlfuncs.workbook.values import NA, VALUE, Uncalculable, as_scalar

Answer = Value | Rows | Refusal


class Calls:
    """Our functions, and what they have answered."""

    def __init__(self) -> None:
        self._answers: dict[Key, list[tuple[str, list[Any], Answer]]] = defaultdict(list)
        self._latest: dict[Key, tuple[Site, list[Answer]]] = {}

    def add_in(self, name: str) -> AddIn | None:
        function = find(name)
        return partial(self._call, function) if function else None

    def answers(self, place: Key) -> list[Answer]:
        """Those of the calls in one formula, innermost first."""
        return self._latest[place][1] if place in self._latest else []

    def callers(self) -> list[Place]:
        return [Place(*place) for place in self._latest]

    def reason(self, place: Key) -> str | None:
        return next((a.reason for a in self.answers(place) if isinstance(a, Refusal)), None)

    def _call(self, function: WorksheetFunction, site: Site, given: list[Operand]) -> Operand:
        assert isinstance(site.source, Calculation)
        book = _Book(site.source, self)
        by_reference = [parameter.is_reference for parameter in function.parameters]
        cells = [
            book.reference(item) if any(by_reference[i : i + 1]) else book.passed(item)
            for i, item in enumerate(given)
        ]
        _line_up(given, cells)
        # A formula is tried again when it meets a cell that is not ready, and a call can be slow.
        earlier = self._answers[site.place]
        result = next(
            (a for name, c, a in earlier if name == function.name and _same(c, cells)), None
        )
        if result is None:
            result = answer(function, cells)
            if book.failure and (
                isinstance(book.failure, DependsOn) or isinstance(result, Refusal)
            ):
                raise book.failure
            earlier[:] = [*earlier[-7:], (function.name, cells, result)]
        if type(site.source) is Calculation:  # and not a trial, such as a data table makes
            if site.place not in self._latest or self._latest[site.place][0] is not site:
                self._latest[site.place] = site, []
            self._latest[site.place][1].append(result)
        if isinstance(result, Refusal):
            return CellError(result.code)
        if isinstance(result, list):
            return Matrix([list(map(as_scalar, row)) for row in result])
        return as_scalar(result)


def _same(first: list[Any], second: list[Any]) -> bool:
    """5% equals 0.05, and TRUE equals 1, but their answers differ."""

    def kinds(cells: list[Any]) -> list[type]:
        tables = (rows if isinstance(rows, list) else [[rows]] for rows in cells)
        return [type(cell) for rows in tables for row in rows for cell in row]

    return first == second and kinds(first) == kinds(second)


def _line_up(given: list[Operand], cells: list[Any]) -> None:
    """Whole columns end below their data, but all at one height."""
    columns = [
        rows
        for item, rows in zip(given, cells, strict=True)
        if isinstance(item, Range) and item.height == LAST_ROW and isinstance(rows, list)
    ]
    height = max(map(len, columns), default=0)
    for rows in columns:
        rows += [[None] * len(rows[0])] * (height - len(rows))


class _Book:
    """Implements `Book`, and calculates each cell as it is read."""

    def __init__(self, calculation: Calculation, calls: Calls) -> None:
        self._calculation, self._calls = calculation, calls
        self._stored = calculation.book.stored
        self.failure: Uncalculable | None = None
        """Why a cell that was read has no value. The function must not blame that cell."""

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Book) and other._calculation is self._calculation

    def reference(self, given: Operand) -> object:
        if not isinstance(given, Range | Union):
            return self.passed(given)
        ranges = given.ranges if isinstance(given, Union) else (given,)
        for cells in ranges:
            cells.filled()  # the formula waits for these, as for any argument
        return Reference(self, tuple(cells.area for cells in ranges))

    def passed(self, given: Operand) -> object:
        """An argument as Excel passes it, with what the formats say of its numbers."""
        if not isinstance(given, Range | Matrix):
            return VALUE if isinstance(given, Union) else given
        if isinstance(given, Range) and given.width == LAST_COLUMN:
            used = self._calculation.used(given.area)
            given = given.part(0, 0, given.height, used[-1][0] if used else 1)
        values = given.matrix()
        lines = values.rows if values.height == LAST_ROW else values.all_rows()
        rows: list[list[Any]] = [list(row) for row in lines]
        if isinstance(given, Matrix):
            return rows
        if given.height == LAST_ROW and len(rows) > 1 and rows[-1].count(None) == given.width:
            del rows[-1]
        sheet, top, left, _, _ = given.area
        percentages, dates = self._calculation.book.percentages, self._stored.dates
        for column, used_rows in self._calculation.used(given.area) if percentages or dates else ():
            for row in used_rows:
                if (key := (sheet, row, column)) in percentages or key in dates:
                    line, at = rows[min(row - top, len(rows) - 1)], column - left
                    if type(line[at]) is float:
                        shown = self._stored.as_shown(Place(*key), line[at])
                        line[at] = Percentage(line[at]) if key in percentages else shown
        return None if rows == [[None]] else rows

    def cells(self, area: Area) -> Iterable[SheetCell]:
        sheet = self._stored.sheet_named(area.sheet)
        for cell in self._stored.cells(area):
            try:
                value = self._calculation.settled((sheet, cell.row, cell.column))
            except Uncalculable as failure:
                value = NA
                if not isinstance(self.failure, DependsOn):
                    self.failure = failure
            if value is not None:
                yield (
                    cell if not cell.formula and value == cell.value else cell._replace(value=value)
                )

    def array_cells(self, area: Area) -> Iterable[SheetCell]:
        return self._stored.cells(area)

    def defined_name(self, name: str, sheet: str) -> str | None:
        return self._stored.defined_name(name, sheet)

    def downstream(self, places: Iterable[Place]) -> set[Place]:
        """These cells, and all that may depend on them."""
        book, named = self._calculation.book, self._stored.sheet_named
        return book.downstream((named(at.sheet), at.row, at.column) for at in places) | book.roaming

    def table_around(self, sheet: str, row: int, column: int) -> str | None:
        return self._stored.table_around(sheet, row, column)

    def reason(self, sheet: str, row: int, column: int) -> str | None:
        place = self._stored.sheet_named(sheet), row, column
        return self._calls.reason(self._calculation.book.anchor(place) or place)
