"""Which column of a range is which column of a declared table."""

from collections.abc import Sequence

from core.errors import InputError
from core.names import quoted
from xlfuncs.cells.grid import Grid, is_unlimited
from xlfuncs.cells.values import Cell, as_label
from xlfuncs.headings.words import REMARKS, Heading, Meaning, in_full
from xlfuncs.reading.frame import Frame, find_frame, find_header, is_heading_row, is_name
from xlfuncs.reading.tables import Meanings, Table
from xlfuncs.units.spelling import is_unit, spelling, wrong_unit


def is_prose(cells: Sequence[Cell]) -> bool:
    return all(cell is None or (is_name(cell) and not is_unlimited(cell)) for cell in cells)


def named_frame(grid: Grid, table: Table) -> Frame:
    """The header is the row of text that names most columns. It takes two to be sure."""
    rows, at = grid.filled_rows(), find_header(grid, table.meaning, 1)
    if at is None:
        return find_frame(grid)
    header, notes = [grid.text(rows[at], column) for column in range(grid.width)], []
    if at + 1 < len(rows) and (joined := _joined(table, header, grid.row(rows[at + 1]))):
        header, notes = joined, [f"{grid.name}: row {rows[at + 1] + 1} was read as units."]
    if not len(below := rows[at + 1 + len(notes) :]):
        raise InputError(f"{grid.name} has a header but no rows. Enter the data below it.")
    return Frame(grid, rows[: at + 1].tolist(), below, notes, [header])


def _joined(table: Table, header: list[str], below: list[Cell]) -> list[str] | None:
    """The header with a second row: units or symbols, which have no row's name beside them."""
    if not is_heading_row(below) or any(map(is_unlimited, below)):
        return None
    joined = []
    for upper, lower in zip(header, map(as_label, below), strict=True):
        known, both = table.meaning(upper), f"{upper} {lower}".strip()
        if lower and (is_unit(lower) or not table.meaning(both)):
            is_data = known and table.column(known.column).text and not table.meaning(lower)
            if is_data or not (upper or is_unit(lower)):
                return None
            both = f"{upper} ({lower.strip('()[]')})"
        joined.append(both)
    return joined


def in_order(frame: Frame, table: Table) -> Meanings:
    grid, used, order, names = frame.grid, frame.used, table.order, table.columns[0]
    last = grid.cell(frame.rows[-1], used[0])
    if names.text and names.name not in order and last and is_prose([last]):
        order = (names.name, *order)
    # Short of the range's full width, a blank first column is a column of blanks, not a margin.
    first = 0 if used[-1] < len(order) and grid.width <= len(order) else used[0]
    found = dict(zip(range(first, grid.width), map(Meaning, order), strict=False))
    for column in reversed(used[2:]):  # comments come last
        cells = frame.filled_cells[column]
        if column in found and (table.column(found[column].column).text or not is_prose(cells)):
            break
        if not is_prose(cells):
            raise InputError(
                f"{grid.name} has {used[-1] - used[0] + 1} columns and no header. Add a header, "
                f"or keep to {', '.join(order)}."
            )
        if any(" " in as_label(cell) for cell in cells):
            found.pop(column, None)
    return found


def by_heading(frame: Frame, table: Table) -> Meanings:
    """Of each column that is used. A table that takes any unit may have several columns of them."""
    name, names = frame.grid.name, table.columns[0].name
    headings, cells = frame.headings, frame.filled_cells
    meanings = {c: m for c, said in headings.items() if (m := table.meaning(said.text))}
    meanings = table.settle(meanings, headings, cells) if table.settle else meanings
    worded = [c for c in headings if cells[c] and is_prose(cells[c])]
    # Of "No." and "Name", the one with words names the rows.
    ranks = {c: (m.column == names and c not in worded, m.rank) for c, m in meanings.items()}
    best: dict[str, int] = {}
    for at in sorted(meanings, key=ranks.__getitem__):
        first = best.setdefault(own := meanings[at].column, at)
        may_recur = own in (names, "description") or (own == "unit" and table.any_unit)
        if first != at and ranks[first] == ranks[at] and not may_recur:
            raise InputError(
                f"{name}: columns {first + 1} and {at + 1} are both headed as {own}. "
                "Rename or remove one."
            )
    found = {c: m for c, m in meanings.items() if best[m.column] == c or m.column == "unit"}
    free = {c: s for c, s in headings.items() if (cells[c] or s.text) and not s.mentions(*REMARKS)}
    if names not in best and (spare := [c for c in worded if c in free and c not in found]):
        found[spare[0]] = Meaning(names)
    for at, own in _guessed(table, free, found).items():
        frame.notes.append(f"{name}: the column {quoted(headings[at].text)} was read as {own}.")
        found[at] = Meaning(own, unit=headings[at].unit)
    for at, meaning in found.items():
        if (unit := table.column(meaning.column).unit) and spelling(meaning.unit or unit) != unit:
            raise wrong_unit(name, headings[at].text, unit)
    return found


def _guessed(table: Table, free: dict[int, Heading], known: Meanings) -> dict[int, str]:
    """Columns under headings in another language: by their position, or by their unit."""
    names, taken = table.columns[0].name, {meaning.column for meaning in known.values()}
    unknown = [at for at in free if at not in known]
    order = [name for name in table.order if name != names]
    numeric = [at for at in free if at not in known or known[at].column != names]
    if table.by_position and len(numeric) == len(order):
        rest = {at: name for at, name in zip(numeric, order, strict=True) if at in unknown}
        # A variance, or an expanded uncertainty, is not the SD.
        said = [in_full(free[at].text) for at in rest]
        warns = any(s.mentions(*table.never_ignored) or {"U", "squared"} & {*s.words} for s in said)
        if taken - {names} == set(order) - set(rest.values()) and not warns:
            return rest
    stated = {}
    for column in table.columns:
        stating = [at for at in unknown if column.unit and free[at].unit == column.unit]
        if len(stating) == 1 and column.name not in taken:
            stated[stating[0]] = column.name
    # An unknown column after these could be one that matters.
    return stated if unknown[-len(stated) :] == sorted(stated) else {}
