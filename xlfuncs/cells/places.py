"""A refusal counts rows and columns within an argument. The user sees those of the sheet."""

import re
from collections.abc import Mapping

from xlfuncs.cells.references import Area, address, column_letters

_PLACE = re.compile(
    r"(?<![\w\"])(?:(?P<name>\w+)[,:] )?(?:row (?P<row>\d+))?(?:, )?(?:column (?P<column>\d+))?"
    r"(?<=\d)(?: of (?P<of>\w+))?"
)


def located(reason: str, areas: Mapping[str, Area], sheet: str = "") -> str:
    """The reason, with the address of the first cell, row or column that it names.

    `areas` are by argument, and `sheet` is where the reason is read.
    """
    for found in _PLACE.finditer(reason):
        names = (found["name"], found["of"], reason.split()[0].strip(",:"), "results")
        area = next((areas[name] for name in names if name in areas), None)
        if area is None or not (found["row"] or found["column"]):
            continue
        row = area.first_row + int(found["row"] or 1) - 1
        column = area.first_column + int(found["column"] or 1) - 1
        if row > area.last_row or column > area.last_column:
            break
        if not found["row"] and area.first_row < area.last_row:
            place = f"column {column_letters(column)}"
        elif not found["column"] and area.first_column < area.last_column:
            place = f"sheet row {row}"
        else:
            place = f"cell {address(row, column)}"
        elsewhere = area.sheet.casefold() != sheet.casefold()
        return f"{reason} See {place}{f' of {area.sheet}' * elsewhere}."
    return reason
