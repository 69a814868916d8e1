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
_NO_R = re.compile(r"u ?\(.+[,;].+\)|[rR](?:²|\^2)|[rρ] ?[(\[]?%[)\]]?")


def corner(count: int) -> str:
    """How a matrix says that it comes from simultaneous readings."""
    return f"r, {count} readings"


def read_correlations(grid: Grid, names: tuple[str, ...]) -> tuple[tuple[Correlation, ...], bool]:
    """The pairs, and whether they come from simultaneous readings.

    A pair that is not given, or is blank on both sides of a matrix, is uncorrelated.
    """
    grid = grid.turned() if (grid.height, grid.width) == (3, 1) else grid  # one pair, as a list
    known = {canonical(name): name for name in names}
    if grid.filled().sum() > _MOST_CELLS:
        raise InputError(
            f"correlations has more than {_MOST_CELLS:,} entries, which is the limit. "
            "List only the pairs that are correlated."
        )

    def name(row: int, column: int) -> str:
        if (found := match(word := canonical(grid.text(row, column)), known)) is None:
            where = grid.where(row, column)
            raise InputError(f"{where}: {quoted(word)} is not an input. {suggestion(word, known)}")
        return known[found]

    def is_text(row: int, column: int) -> bool:
        return isinstance(cell := grid.cell(row, column), str) and readings(cell) is None

    def is_unfinished(row: int) -> bool:
        """A pair that lacks its r, or has a word for it, looks like a header."""
        words = [canonical(cell) for cell in grid.row(row) if isinstance(cell, str)]
        count = sum(bool(match(word, known)) for word in words[:2])
        return count == 2 and not heading(words[2]).means("correlation") if words[2:] else count > 0

    if all(is_heading_row(grid.row(row)) for row in grid.filled_rows()):
        if grid.is_single or any(map(is_unfinished, grid.filled_rows())):
            raise InputError(f"correlations holds only text, and lacks r. {_LAYOUTS}")
        return (), False
    frame = find_frame(grid)
    above, body, columns = frame.above, frame.rows.tolist(), list(frame.used)
    while columns[3:] and (
        columns[-1] in frame.text_columns or frame.headings[columns[-1]].means(*REMARKS)
    ):
        del columns[-1]
    said = [cell for row in above for cell in grid.row(row) if isinstance(cell, str)]
    for text in said:
        if (heading(text).mentions("covariance") or _NO_R.fullmatch(text)) and not match(
            text, names
        ):
            raise InputError(
                f"correlations is headed {quoted(text)}, but takes r itself. Divide covariances by "
                "both standard uncertainties, and head them r."
            )
    if len(columns) > 1 and all(is_text(body[0], c) for c in columns[:2]):
        if len(columns) != 3:
            raise InputError(f"correlations lacks r, or has other columns. {_LAYOUTS}")
        rows = [*filter(is_unfinished, above), *body]
        numbers = dict(zip(rows, grid.numbers(rows, columns[2:])[:, 0].tolist(), strict=True))
        for row in (row for row, r in numbers.items() if r != r):
            raise InputError(f"correlations, row {row + 1} has no r. Enter it.")
        a, b, _ = columns
        return tuple(
            Correlation(name(row, a), name(row, b), r) for row, r in numbers.items()
        ), False
    down = across = None
    if any(is_text(row, columns[0]) for row in body):
        down, columns = [name(row, columns[0]) for row in body], columns[1:]
    if above and grid.filled()[above[-1], columns].all():
        across = [name(above[-1], column) for column in columns]
    block = grid.numbers(body, columns)
    if down is None or across is None:
        # Without both sets of names, only a full diagonal shows that nothing has shifted.
        down = across = down or across or list(names)
        if block.shape != (len(down), len(down)) or np.isnan(block.diagonal()).any():
            raise InputError(
                f"correlations has {len(body)} × {len(columns)} numbers for {len(down)} "
                f"inputs, or lacks the 1s on its diagonal. {_LAYOUTS}"
            )
    given = np.argwhere(~np.isnan(block)).tolist()
    pairs = tuple(Correlation(down[i], across[j], float(block[i, j])) for i, j in given)
    return pairs, any(map(_CORNER.fullmatch, said))
