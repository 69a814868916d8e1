"""Help with the other functions' results: the reason for an error, and a table of fixed size."""

from core.checks import whole
from xlfuncs.cells.declaration import Example, worksheet_function
from xlfuncs.cells.grid import Grid
from xlfuncs.cells.references import Reference
from xlfuncs.cells.results import MOST_ROWS, Plain, Result
from xlfuncs.cells.values import CellError


@worksheet_function(
    Example(
        {"cell": "A1"},
        sheet={"A1": "=GY_FE(200,,50)"},
        shows="size_mm is blank. Enter a number.",
    )
)
def XLFUNCS_WHY(cell: Reference) -> str:
    """Says in words why an xlfuncs formula shows an error. Blank if the cell shows no error.

    It names the cell at fault by its address. It also notices a key, an option or a model that was
    typed without quotes, and text in the place of another argument.

    Args:
        cell: The cell that shows the error. Of a range, the first error is explained.
    """
    from xlfuncs.functions.explaining import explained  # XLFUNCS_FIT needs no parser

    for area in cell.areas:
        for found in cell.book.cells(area):
            if isinstance(found.value, CellError):
                reason = cell.book.reason(area.sheet, found.row, found.column)
                return explained(cell.book, area.sheet, found.formula, reason, found.value) or (
                    f"This {found.value} is not from an xlfuncs function in that cell. "
                    "Look at the cells that its formula uses."
                )
    return ""


@worksheet_function(
    Example({"table": [["a", 1], ["b", 2], ["c", 3]], "rows": 2, "columns": 2}, "2 rows not shown")
)
def XLFUNCS_FIT(table: Grid | None, rows: int, columns: int) -> Result:
    """Fits a table to an array of fixed size: spare cells are blank, and lost rows are counted.

    For Excel 2016 and 2019 and LibreOffice, where an array formula keeps the size that it was
    entered with, shows #N/A in spare cells and cuts a longer result off without a word. If the
    table is too long, the last row says so.

    Args:
        table: The function whose result is to be shown.
        rows: The number of rows that the array formula covers.
        columns: The number of columns that it covers.
    """
    whole("rows", rows, most=MOST_ROWS)
    whole("columns", columns, most=min(1000, 1_000_000 // rows))
    fitted: list[list[Plain]] = [[None] * columns for _ in range(rows)]
    height = width = 0
    for row, column, cell in table.cells() if table else ():
        height, width = row + 1, max(width, column + 1)
        if table and row < rows and column < columns:
            fitted[row][column] = cell if isinstance(cell, float | int) else table.text(row, column)
    if height > rows or width > columns:
        lost = f"{height - rows + 1:,} rows" if height > rows else f"{width - columns} columns"
        fitted[-1] = [f"{lost} not shown"]
    return [*fitted[:-1], fitted[-1] + [None] * (columns - len(fitted[-1]))]
