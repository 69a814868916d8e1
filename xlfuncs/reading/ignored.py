"""What a table of named columns sets aside must not change what its numbers mean."""

from core.errors import InputError
from core.names import listed, quoted
from xlfuncs.cells.values import Cell
from xlfuncs.headings.remarks import remark
from xlfuncs.headings.words import REMARKS
from xlfuncs.reading.frame import is_heading_row
from xlfuncs.reading.matching import is_prose
from xlfuncs.reading.records import Records
from xlfuncs.units.spelling import RATIOS, spelling


def check_ignored(records: Records) -> None:
    """Titles, comments and unknown columns."""
    frame, grid, taken = records.frame, records.typed, records.positions
    units = _known_units(records)
    for row in (row for row in frame.above[:-1] if is_heading_row(grid.row(row))):
        places = [(row, c) for c in range(grid.width) if grid.cell(row, c)]
        title = dict.fromkeys(places, set[str]().union(*units))
        _check_texts(records, title, is_remark=True, alike=True)
    unknown = {c: said for c, said in records.unknown.items() if c in frame.used}
    is_pooled = records.table.is_pooled and "sensitivity" not in taken  # which would convert them
    for at in (*unknown, *(c for name, c in taken.items() if name == "description")):
        said = frame.headings[at]
        if not said.mentions("operator", "date"):
            line = {(row, at): own for row, own in zip(records.rows, units, strict=True)}
            is_remark = said.mentions(*REMARKS, "source", "distribution", "property")
            _check_texts(records, line, is_remark=is_remark, alike=is_pooled)
        if at in unknown and not said.mentions(*REMARKS, *records.table.ignored):
            _check_unknown(records, at, frame.filled_cells[at])
    if titles := [
        quoted(said.text) if said.text else frame.title(c) for c, said in unknown.items()
    ]:
        frame.notes.append(f"{grid.name}: ignored {listed(titles)}, not a known column.")


def _known_units(records: Records) -> list[set[str]]:
    """For each row, those that its numbers are in."""
    shared = {m.unit or records.table.column(m.column).unit for m in records.meanings.values()}
    shared |= {"%" for name in records.positions if name.endswith("_pct")}
    own = (units for name, units in records.units.items() if name in records.positions)
    rows = zip(records.texts("unit"), *own, strict=True)
    return [set(map(spelling, {*row, *shared})) - {""} for row in rows]


def _check_texts(
    records: Records, cells: dict[tuple[int, int], set[str]], *, is_remark: bool, alike: bool
) -> None:
    """Each cell comes with the units that it may name. If none are known, they must be `alike`."""
    grid, table, taken = records.typed, records.table, records.positions
    # A remark is in order if the table has a column of the kind that it speaks of.
    allowed = {"absolute", *taken, *("relative" for n in taken if n.endswith(("_rel", "_pct")))}
    if is_remark or any(name.startswith(("U", "uncertainty")) for name in taken):
        allowed.add("expanded")  # a comment "k = 2" mostly tells where u came from
    banned = {"rejected", *table.never_ignored} - allowed
    texts = [cell if isinstance(cell := grid.cell(*place), str) else "" for place in cells]
    stated = [spelling(remark(text).unit) for text in texts]
    is_mixed = alike and len(set(stated)) > 1
    for (place, known), text, unit in zip(cells.items(), texts, stated, strict=True):
        clash = unit not in known if known else is_mixed or (unit in RATIOS and table.any_unit)
        if (unit and clash) or remark(text).says & banned:
            raise InputError(
                f"{grid.where(*place)} says {quoted(text)}, which may change what the numbers "
                "mean. Say it in a heading, or convert them, and clear that cell."
            )


def _check_unknown(records: Records, at: int, cells: list[Cell]) -> None:
    table, said, title = records.table, records.frame.headings[at], records.frame.title(at)
    is_wordy = any(isinstance(cell, str) and len(cell.split()) > 2 for cell in cells)
    # Two marks, for absolute and relative: A and R, or yes and no under a heading with %.
    is_switch = len(set(cells)) == 2 and float not in map(type, cells) and bool(table.any_unit)
    is_switch &= set(cells) == {"A", "R"} or "pct" in said.whole or said.mentions("percent")
    if is_switch or (said.mentions(*table.never_ignored) and not is_wordy):
        raise InputError(
            f"{records.typed.name}: {title} is not known, and may change what the numbers mean. "
            "Allow for it in the numbers, and leave it out of the range."
        )
    hidden = [c.name for c in table.columns if c.may_hide and c.name not in records.positions]
    is_unused = (known := table.meaning(said.text)) and not table.column(known.column).text
    if hidden and not is_prose(cells) and not is_unused:
        raise InputError(
            f"{records.typed.name} has no column for {listed(hidden)}, and {title} has an unknown "
            "heading. If it holds just that, and not a square or a share of it, head it "
            f'{hidden[0].capitalize()}. If it does not count, head it "Comment".'
        )
