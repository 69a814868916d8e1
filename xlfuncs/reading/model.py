"""The lines of a model, from a cell or a range."""

import re

import numpy as np

from core.errors import InputError
from core.propagation.model import MOST_LINES, is_name
from xlfuncs.cells.grid import Grid
from xlfuncs.cells.values import CellError, as_label
from xlfuncs.headings.words import REMARKS, heading

_TITLE = re.compile(r"[^\W\d][^=+*/^()-]*")
_NEW_LINE = re.compile(r"\s*(?:#|[^\W\d][\w.]*\s*=)")
_ASIDE = (*REMARKS, "property", "unit")
_AS_TEXT = "Type the model as text: without =, or with a name in front, as in c = m / V."


def read_model(grid: Grid) -> tuple[str, ...]:
    """One line for each row, so that a message's line number is the row's.

    The range is a column or a row of lines, or two columns of names and formulas.
    """
    if grid.is_single:
        return tuple(_split(_text(grid, 0, 0)))
    filled = grid.filled()
    rows, columns = (np.flatnonzero(filled.any(axis=axis)).tolist() for axis in (1, 0))
    if max(len(rows), len(columns)) > MOST_LINES:
        raise InputError(f"model has more than {MOST_LINES:,} lines, which is the limit.")
    said = {c: heading(as_label(grid.cell(rows[0], c))) for c in columns[1:] if rows[1:]}
    columns = [c for c in columns if not (c in said and said[c].means(*_ASIDE))]
    if len(columns) == 1:
        lines = {row: _text(grid, row, columns[0]) for row in rows if filled[row, columns[0]]}
    elif len(rows) == 1 and not is_name(grid.text(rows[0], columns[0]).rstrip("= ")):
        lines = {i: _text(grid, rows[0], column) for i, column in enumerate(columns)}
    elif len(columns) == 2:
        lines = {row: _named(grid, row, *columns) for row in rows}
    else:
        raise InputError(
            f"model has {len(columns)} columns. Point to one column of name = formula lines."
        )
    first = min(lines)
    if len(lines) > 1 and _TITLE.fullmatch(lines[first]):
        lines[first] = ""
    return tuple(line for row in range(max(lines) + 1) for line in _split(lines.get(row, "")))


def _text(grid: Grid, row: int, column: int) -> str:
    cell = grid.cell(row, column)
    if isinstance(cell, str):
        return cell
    if cell == CellError("#NAME?") or not isinstance(cell, CellError):
        # The spreadsheet has calculated the formula before we could see it.
        raise InputError(f"{grid.where(row, column)} holds {cell}, not a formula. {_AS_TEXT}")
    return grid.text(row, column)


def _named(grid: Grid, row: int, left: int, right: int) -> str:
    name = grid.text(row, left).rstrip("= ")
    if grid.cell(row, right) is None:
        return name
    formula = _text(grid, row, right)
    if heading(formula).means("formula") and not (name and grid.filled_rows()[0] < row):
        return ""
    if name and not is_name(name):
        raise InputError(
            f"{grid.where(row, left)} is not a name. Point to one column of name = formula "
            "lines, or to a column of names and a column of formulas."
        )
    return f"{name} = {formula.removeprefix('=')}" if name else formula


def _split(text: str) -> list[str]:
    """A line break in a cell starts a new line, unless the formula plainly goes on."""
    lines: list[list[str]] = []
    depth, last = 0, ""
    for part in text.splitlines():
        goes_on = depth > 0 or last.endswith(tuple("+-*/^=")) or part.lstrip()[:1] in tuple("+-*/^")
        if last and goes_on and (depth > 0 or not _NEW_LINE.match(part)):
            lines[-1].append(part)
        else:
            lines.append([part])
        if part.lstrip().startswith("#"):
            last = ""
        else:
            depth += part.count("(") - part.count(")")
            last = part.strip() or last
    return [" ".join(parts) for parts in lines] or [""]
