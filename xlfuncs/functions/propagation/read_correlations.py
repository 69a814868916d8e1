"""Correlations, as rows of name, name, r or as a square matrix."""

import re

import numpy as np

from core.errors import InputError
from core.names import match, quoted, suggestion
from core.propagation.inputs import MOST_CORRELATED, Correlation
from core.propagation.model import canonical
from xlfuncs.cells.grid import Grid
from xlfuncs.cells.numerals import readings
from xlfuncs.headings.words import REMARKS, heading
from xlfuncs.reading.frame import find_frame, is_heading_row

_MOST_CELLS = 3 * MOST_CORRELATED**2
_LAYOUTS = "Give rows of name, name, r, or a square matrix with the names above and beside it."
_CORNER = re.compile(r"r, \d+ readings")


def corner(count: int) -> str:
    """How a matrix says that it comes from simultaneous readings."""
    return f"r, {count} readings"


def read_correlations(grid: Grid, names: tuple[str, ...]) -> tuple[tuple[Correlation, ...], bool]:
    """The pairs, and whether they come from simultaneous readings.

    A pair that is not given, or is blank on both sides of a matrix, is uncorrelated.
    """
    if (grid.height, grid.width) == (3, 1):  # one pair, as a flat list gives it
        grid = Grid(grid.name, [[grid.cell(row, 0) for row in range(3)]])
    if grid.filled().sum() > _MOST_CELLS:
        raise InputError(
            f"correlations has more than {_MOST_CELLS:,} entries, which is the limit. "
            "List only the pairs that are correlated."
        )
    reader, rows = _Reader(grid, names), grid.filled_rows().tolist()
    if all(is_heading_row(grid.row(row)) for row in rows):
        if grid.is_single:
            raise InputError(f"correlations holds only text. {_LAYOUTS} For none, leave it blank.")
        return reader.pairs(rows, [], []), False
    frame = find_frame(grid)
    above, body, columns = list(frame.above), frame.rows.tolist(), list(frame.used)
    while len(columns) > 3 and (
        columns[-1] in frame.text_columns or frame.heading(columns[-1]).means(*REMARKS)
    ):
        del columns[-1]
    said = [heading(cell) for row in above for cell in grid.row(row) if isinstance(cell, str)]
    if any(text.mentions("covariance") and not match(text.text, names) for text in said):
        raise InputError(
            "correlations holds covariances. Divide each by both standard uncertainties, and "
            "head them r."
        )
    if len(columns) > 1 and all(reader.is_text(body[0], c) for c in columns[:2]):
        return reader.pairs(above, body, columns), False
    return reader.matrix(above, body, columns), any(_CORNER.fullmatch(text.text) for text in said)


class _Reader:
    def __init__(self, grid: Grid, names: tuple[str, ...]) -> None:
        self._grid = grid
        self._names = {canonical(name): name for name in names}

    def is_text(self, row: int, column: int) -> bool:
        cell = self._grid.cell(row, column)
        return isinstance(cell, str) and readings(cell) is None

    def pairs(
        self, above: list[int], body: list[int], columns: list[int]
    ) -> tuple[Correlation, ...]:
        grid = self._grid
        # A first pair that lacks its r, or has a word for it, looks like a header.
        unfinished = [row for row in above if self._is_unfinished(row)]
        if not body and not unfinished:
            return ()
        if not body or len(columns) != 3:
            raise InputError(f"correlations lacks r, or has other columns. {_LAYOUTS}")
        rows = unfinished + body
        numbers = grid.numbers(rows, columns[2:])
        pairs = []
        for row, r in zip(rows, numbers[:, 0].tolist(), strict=True):
            if r != r:
                raise InputError(f"correlations, row {row + 1} has no r. Enter it.")
            pairs.append(Correlation(self._name(row, columns[0]), self._name(row, columns[1]), r))
        return tuple(pairs)

    def matrix(
        self, above: list[int], body: list[int], columns: list[int]
    ) -> tuple[Correlation, ...]:
        grid = self._grid
        down = across = None
        if any(self.is_text(row, columns[0]) for row in body):
            down = [self._name(row, columns[0]) for row in body]
            columns = columns[1:]
        if above and all(grid.cell(above[-1], column) is not None for column in columns):
            across = [self._name(above[-1], column) for column in columns]
        block = grid.numbers(body, columns)
        if down is None or across is None:
            # Without both sets of names, only a full diagonal shows that nothing has shifted.
            down = across = down or across or list(self._names.values())
            if block.shape != (len(down), len(down)) or np.isnan(block.diagonal()).any():
                raise InputError(
                    f"correlations has {len(body)} × {len(columns)} numbers for {len(down)} "
                    f"inputs, or lacks the 1s on its diagonal. {_LAYOUTS}"
                )
        return tuple(
            Correlation(down[i], across[j], float(block[i, j]))
            for i, j in np.argwhere(~np.isnan(block)).tolist()
        )

    def _is_unfinished(self, row: int) -> bool:
        words = [canonical(cell) for cell in self._grid.row(row) if isinstance(cell, str)]
        known = [word for word in words[:2] if match(word, self._names)]
        if len(words) <= 2:
            return bool(known)
        return len(known) == 2 and not heading(words[2]).means("correlation")

    def _name(self, row: int, column: int) -> str:
        word = canonical(self._grid.text(row, column))
        if (name := match(word, self._names)) is None:
            raise InputError(
                f"{self._grid.where(row, column)}: {quoted(word)} is not an input. "
                f"{suggestion(word, self._names)}"
            )
        return self._names[name]
