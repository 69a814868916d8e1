"""Reading a table of named columns, with a row for each input, stage or source."""

from core.errors import InputError
from core.names import listed
from xlfuncs.cells.grid import Grid
from xlfuncs.reading.ignored import check_ignored
from xlfuncs.reading.matching import by_heading, in_order, named_frame
from xlfuncs.reading.percentages import require_alike, shown_percent
from xlfuncs.reading.records import Records
from xlfuncs.reading.stated import plain_numbers, read_units, with_unit_columns
from xlfuncs.reading.strays import refuse_strays
from xlfuncs.reading.tables import Percent, Table


def read_records(typed: Grid, table: Table) -> Records:
    grid, suffixes = plain_numbers(typed, table)
    frame = named_frame(grid, table)
    if len(rows := frame.rows.tolist()) > table.most_rows:
        raise InputError(
            f"{grid.name} has {len(rows):,} rows, and the limit is {table.most_rows:,}. "
            "Point to the table only, or merge rows."
        )
    meanings = by_heading(frame, table) if frame.header else in_order(frame, table)
    if table.any_unit and frame.header:
        meanings = with_unit_columns(frame, table, meanings)
    positions = {meaning.column: at for at, meaning in reversed(meanings.items())}
    if missing := [c.name for c in table.columns if c.required and c.name not in positions]:
        raise InputError(
            f"{grid.name} has no column for {listed(missing)}. Head the columns with these "
            f"names, or leave out the header and order them {', '.join(table.order)}."
        )
    records = Records(table, frame, typed, meanings, positions, rows)
    read_units(records, suffixes)
    check_ignored(records)
    _read_numbers(records)
    return records


def _read_numbers(records: Records) -> None:
    table, grid, rows = records.table, records.frame.grid, records.rows
    numeric = {at: table.column(m.column) for at, m in sorted(records.meanings.items())}
    numeric = {at: column for at, column in numeric.items() if not column.text}
    block = grid.numbers(rows, [*numeric], unlimited=[c for c in numeric if numeric[c].unlimited])
    if table.rows:
        label = records.positions.get(table.columns[0].name, records.frame.used[0])
        label_or_none = None if label in numeric else label
        refuse_strays(grid, records.frame.rows, label_or_none, block, table.rows)
    for (at, column), numbers in zip(numeric.items(), block.T, strict=True):
        records.values[column.name], marked = numbers, records.percentages(column.name)
        if column.percent is Percent.POINTS:
            numbers[marked] = list(map(shown_percent, numbers[marked]))
        elif column.percent is Percent.ALIKE:
            require_alike(grid, rows, [at], numbers[:, None])
        elif column.percent is Percent.NEVER and marked.any():
            where = grid.where(rows[marked.argmax()], at)
            raise InputError(f"{where} is a percentage, which {column.name} cannot be.")
