"""Which numbers their cells show as percentages, and which the formula has typed as such.

Excel gives a range's number format only if all its cells share it. So a range is searched by
halves, and costs a few calls for each stretch of one format. The add-in does that inside Excel, in
vba/XlfBridge.bas. `find` does it from here, under xlwings' own wrappers.
"""

from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import Any, NamedTuple

from xlfuncs.cells.references import Area, size
from xlfuncs.cells.values import Cell, Percentage, shows_percentage
from xlfuncs.hosts.excel import areas


class Stretch(NamedTuple):
    """Cells of one number format, counted from 0 at an argument's first cell."""

    row: int
    column: int
    height: int
    width: int
    code: str


def from_vba(text: str) -> list[Stretch]:
    """As FormatsOf lists them."""
    fields = (entry.split(" ", 4) for entry in text.split("\t") if entry)
    return [Stretch(int(r), int(c), int(h), int(w), code) for r, c, h, w, code in fields]


def find(sheet: Any, whole: Area) -> Iterator[Stretch]:
    waiting = [whole]
    while waiting:
        part = waiting.pop()
        if (code := areas.range_at(sheet, part).NumberFormat) is not None:
            offset = (part.first_row - whole.first_row, part.first_column - whole.first_column)
            yield Stretch(*offset, *size(part), code)
        elif size(part) != (1, 1):
            waiting += areas.halves(part)


def typed(formula: str, function: str, cells: Sequence[object]) -> set[frozenset[int]]:
    """The positions of the typed percentages, for each call that could have passed `cells`."""
    if "%" not in formula:
        return set()
    from xlfuncs.hosts import marks  # most formulas need no parser
    from xlfuncs.workbook import formulas

    def fits(call: formulas.Call) -> bool:
        # A reference arrives as its values, so only the constants can be recognised.
        written = (
            None if type(a) is formulas.Ref else marks.written_mark(a) for a in call.arguments
        )
        pairs = zip_longest(written, map(marks.mark_of, cells), fillvalue=marks.mark_of(None))
        return all(mark in (None, arrived) for mark, arrived in pairs)

    try:
        nodes = formulas.walk(formulas.parse(formula, ""))
    except formulas.FormulaError:
        return set()
    calls = (node for node in nodes if type(node) is formulas.Call and node.name == function)
    return set(map(marks.percentages_in, filter(fits, calls)))


def marked(
    rows: Sequence[Sequence[Cell]], stretches: Sequence[Stretch]
) -> Sequence[Sequence[Cell]]:
    if not (wanted := [stretch for stretch in stretches if shows_percentage(stretch.code)]):
        return rows
    cells = [list(row) for row in rows]
    for top, left, height, width, _ in wanted:
        across = slice(left, left + width)
        for row in cells[top : top + height]:
            row[across] = [Percentage(c) if type(c) is float else c for c in row[across]]
    return cells
