"""A column of numbers under each quantity's name, and a row for each set or point."""

from collections.abc import Callable, Collection
from dataclasses import replace

from core.errors import InputError
from core.names import suggestion
from xlfuncs.cells.grid import Grid
from xlfuncs.headings.words import LABELS, REMARKS, Heading, heading
from xlfuncs.reading.columns import counts_up
from xlfuncs.reading.frame import Frame, find_frame
from xlfuncs.reading.results import Results, read_results
from xlfuncs.reading.strays import CHOSEN, PAIRED
from xlfuncs.units.notation import is_known

_COUNTERS = ("", "i", "k", "n", "Set", "set")


def _headed(grid: Grid) -> Frame:
    if not (frame := find_frame(grid)).header:
        raise InputError(f"{grid.name} has no header. Put each quantity's name above its column.")
    return frame


def read_simultaneous(grid: Grid) -> tuple[Results, list[Heading]]:
    """Of quantities with any names."""
    frame, columns = _headed(grid), []
    for column in frame.used:
        said = frame.headings[column]
        numbers = said.mentions(*LABELS, *REMARKS, "sample", "analysis") or said.bare in _COUNTERS
        is_aside = said.means("comment") or (numbers and counts_up(frame.block(column)))
        columns += [] if is_aside or column in frame.text_columns else [column]
    if len(columns) < 2:
        raise InputError(f"{grid.name} needs 2 or more columns of numbers, each under its name.")
    label = frame.used[0] if frame.used[0] < columns[0] else None
    names = [frame.headings[column] for column in columns]
    # Under a full row of names, a V is the volt and no name.
    *upper, units = ([line[column].strip("()[]") for column in columns] for line in frame.header)
    if upper and all(upper[-1]) and all(is_known(unit) for unit in units if unit):
        names = [heading(f"{a} ({b})" if b else a) for a, b in zip(upper[-1], units, strict=True)]
    return read_results(frame, label, columns, PAIRED, alike=False), names


def read_points(
    grid: Grid, replaces: Callable[[Heading], str | None], names: Collection[str]
) -> Results:
    """Of quantities that have one of `names`. `replaces` says which of its figures a column is."""
    frame, label = _headed(grid), None
    columns = {c: figure for c in frame.used if (figure := replaces(frame.headings[c]))}
    for column in (column for column in frame.used if column not in columns):
        said = frame.headings[column]
        names_rows = column in frame.text_columns or said.mentions(*LABELS, "nominal")
        if column == frame.used[0] and (names_rows or not said.text):
            label = column
        elif not said.mentions(*REMARKS):
            raise InputError(
                f"{grid.name}: {frame.title(column)} names no input. "
                f'{suggestion(said.text, names)} Or head it "Comment".'
            )
    if not columns:
        raise InputError(f"{grid.name} changes no input. Head a column with the name of one.")
    endless = [column for column, figure in columns.items() if figure == "dof"]
    # A point may well be the mean of the others, and no row changes another's result.
    kind = CHOSEN._replace(never=("mean", "sd", "total"))  # Min and Max are usual points
    found = read_results(frame, label, list(columns), kind, alike=False, unlimited=endless)
    block = grid.numbers(frame.rows, found.columns, unlimited=endless)
    return replace(found, rows=frame.rows, results=block)  # a point may change nothing
