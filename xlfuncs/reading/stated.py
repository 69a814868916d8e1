"""The unit of each number of a table: in its cell, in a column beside it, or in its heading."""

import math
import re

from core.errors import InputError
from xlfuncs.cells import numerals
from xlfuncs.cells.grid import Grid
from xlfuncs.headings.budgets import FORMS, is_worked_out
from xlfuncs.headings.remarks import remark
from xlfuncs.headings.words import REMARKS, Meaning
from xlfuncs.reading.frame import Frame
from xlfuncs.reading.records import Records
from xlfuncs.reading.tables import Meanings, Table
from xlfuncs.units.notation import is_known, read_unit
from xlfuncs.units.spelling import require_one_unit

_ROOT = re.compile(r"(?i)(?:([1-9]) ?[·×*]? ?)?(?:√|sqrt|root) ?\(?([1-9][0-9]?)\)?")
_WITH_UNIT = re.compile(
    r"(?:±|\+/-)? ?([-−]?[0-9](?:[0-9.,]|\s(?=[0-9]))*(?:[eE][-+]?[0-9]+)?) ?(\D.{0,30})?"
)
_AT_LEAST = re.compile(r"[>≥] ?([0-9]{2,9})")  # of degrees of freedom, that is the safe figure
_RATIO = re.compile(r"%|‰|pp[mb]|[mµμun]([VAΩ]|Hz)/\1")
_OF_THE_VALUE = re.compile(r"(?i)(?:in |same |as )*(?:units?(?: of .*| as .*)?|value|x)")
_CODES = frozenset("ABCFHMNRSTU")  # types, classes and distributions, more often than units


def plain_numbers(grid: Grid, table: Table) -> tuple[Grid, dict[str, str]]:
    """The grid with numbers for √3 and ±45 mg, and for each such text what was taken off it."""
    shorthand, suffixes = dict(table.shorthand), {}
    for _, _, cell in grid.cells() if table.any_unit else ():
        if not isinstance(cell, str) or (cell[0].isalpha() and not _ROOT.fullmatch(cell)):
            continue
        if root := _ROOT.fullmatch(cell):
            shorthand[cell] = int(root[1] or 1) * math.sqrt(int(root[2]))
        elif found := _AT_LEAST.fullmatch(cell):
            shorthand[cell], suffixes[cell] = found[1], ">"
        elif numerals.readings(cell) is None and (found := _WITH_UNIT.fullmatch(cell)):
            number, unit = found[1], found[2] or ""
            if unit in ("", "%"):
                shorthand[cell] = number + unit
            elif is_known(unit) and (unit[0] != "/" or not is_known(cell)):  # not 1/K
                shorthand[cell], suffixes[cell] = number, unit
    return grid.replacing(shorthand), suffixes


def with_unit_columns(frame: Frame, table: Table, meanings: Meanings) -> Meanings:
    """Columns of units, and one of "relative" and "absolute". Their cells tell, if no heading does.

    One column of units is the values'. Of several, each belongs to the column on its left.
    """
    headings, cells, values = frame.headings, frame.filled_cells, table.any_unit[0]
    headed = [c for c, meaning in meanings.items() if meaning.column == "unit"]
    found, units = {c: m for c, m in meanings.items() if c not in headed}, list(headed)
    owners = {c + 1: m.column for c, m in found.items() if m.column in table.any_unit}
    for c in (c for c in frame.used if c not in meanings):
        texts = {cell for cell in cells[c] if isinstance(cell, str)}
        notes = list(map(remark, texts))
        if len(texts) < len(set(cells[c])) or texts <= _CODES:
            continue
        if any(bases := [bool(r.says & {"relative", "absolute"}) for r in notes]):
            if all(is_so or r.unit == "%" for is_so, r in zip(bases, notes, strict=True)):
                found[c] = Meaning("basis")
        # Next to the numbers, one unit among labels such as "counts" is sign enough.
        elif c in owners and not headings[c].mentions(*REMARKS):
            units += [c] * any(map(is_known, texts - _CODES))
        elif not headings[c].text:
            units += [c] * all(map(is_known, texts))
    has_own = any(m.column == values and m.unit for m in found.values())
    for c in sorted(units, key=lambda c: (owners.get(c) != values, c not in headed, c)):
        owner, said = owners.get(c, values), headings[c]
        is_second, is_relative = Meaning("unit") in found.values(), owner.endswith(("_rel", "_pct"))
        is_own = owner != values and (is_second or (has_own and not is_relative))
        if owner == "sensitivity":
            is_own = len(units) > 1 or said.mentions("sensitivity")
        is_idle = len(units) > 1 and c - 1 in headings and is_worked_out(headings[c - 1].text)
        ratios = [bool(_RATIO.fullmatch(str(cell))) for cell in cells[c] if c not in headed]
        if is_idle or is_worked_out(said.text):
            found[c] = Meaning(f"worked out {c}")
        elif is_own:
            found[c] = Meaning(f"unit of {owner}")
        elif owner in FORMS and any(ratios) and (all(ratios) or said.text):
            # Beside an absolute u, a lone % could be the value's unit too. That is refused later.
            found |= {c: Meaning(f"unit of {owner}")} if is_relative else {}
        elif not is_second:
            found[c] = Meaning("unit")
        elif c in headed:
            raise InputError(
                f"{frame.grid.name}: column {c + 1} is a second column of units. Head it u_unit if "
                "it is that of the uncertainties, or leave it out."
            )
    return found


def read_units(records: Records, suffixes: dict[str, str]) -> None:
    """Fill in `records.units`, and refuse any that must be alike and are not."""
    table, positions, grid = records.table, records.positions, records.typed
    headed = [records.meaning(name).unit for name in table.same_unit]
    for unit in set(records.texts("unit")) if headed else ():
        require_one_unit(grid.name, [unit, *headed])
    for name in table.any_unit:
        key = "unit" if name == table.any_unit[0] else f"unit of {name}"
        beside = records.texts("u_unit" if name in FORMS and key not in positions else key)
        records.units[name] = beside
    for name in (name for name in positions if suffixes and not table.column(name).text):
        for i, own in enumerate(map(suffixes.get, records.texts(name))):
            if own and name not in (("dof",) if own == ">" else table.any_unit):
                grid.numbers([records.rows[i]], [positions[name]])  # which refuses it
            elif own and name in records.units:
                if (other := records.units[name][i]) and read_unit(own) != read_unit(other):
                    where = records.where(i)
                    raise InputError(f"{where}: {name} is in {own} and in {other}. Keep one.")
                records.units[name][i] = own
    for name, units in records.units.items():
        said = "" if _OF_THE_VALUE.fullmatch(said := records.meaning(name).unit) else said
        units[:] = [unit or said for unit in units]
        if name in FORMS and name in positions:
            units[:] = map(_with_basis, units, records.texts("basis"))


def _with_basis(unit: str, basis: str) -> str:
    """As "% rel", from "rel. %", or from "%" beside "relative"."""
    own, beside = remark(unit), remark(basis)
    says = (own.says if " " in unit and own.unit else beside.says) & {"relative", "absolute"}
    unit = (own.unit if says & own.says else unit) or beside.unit
    return f"{unit} {min(says)[:3]}".strip() if says else unit
