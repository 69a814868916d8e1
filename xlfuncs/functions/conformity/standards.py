"""Reading a user's own specification table."""

from core.conformity.fuels import BY_CLASS, Requirement, Standard
from core.conformity.iso4259 import Precision
from core.conformity.limits import Specification
from core.errors import InputError
from core.names import quoted
from xlfuncs.cells import numerals
from xlfuncs.cells.grid import Grid, is_percentage
from xlfuncs.reading.named import read_records
from xlfuncs.reading.percentages import require_one_scale
from xlfuncs.reading.records import Records
from xlfuncs.reading.tables import DASHES, Column, Percent, Table

LONGEST_FORMULA = 255

_PRECISIONS = ("reproducibility", "R at min", "R at max", "repeatability")
_TABLE = Table(
    (
        Column("parameter", ("parameter", "name"), text=True),
        Column("property", ("property",), text=True),
        Column("unit", ("unit",), text=True),
        Column("min", ("lower",), ("lower",), may_hide=True, percent=Percent.ANY),
        Column("max", ("upper",), ("upper",), may_hide=True, percent=Percent.ANY),
        Column("method", ("method",), text=True),
        Column("reproducibility", ("reproducibility",), ("R", "reproducibility R"), text=True),
        Column("R at min", (), ("R lower", "R min"), text=True),
        Column("R at max", (), ("R upper", "R max"), text=True),
        Column("repeatability", ("repeatability",), ("r", "repeatability r"), text=True),
        Column("source", ("source",), text=True),
    ),
    order=("parameter", "unit", "min", "max", "method", "reproducibility", "repeatability"),
    most_rows=2_000,
    shorthand=DASHES | {BY_CLASS: None},  # as standards print "no figure"
    rows=None,
    never_ignored=("relative",),
    same_unit=("min", "max", *_PRECISIONS),
)
_SIDES = {"min": ("min", "low"), "max": ("max", "upp", "high")}


def read_standard(grid: Grid) -> tuple[Standard, list[str]]:
    """The table, and notes on how it was read."""
    records = read_records(grid, _TABLE)
    _check_limits(records)
    text = {
        name: records.texts(name) for name in ("parameter", "property", "unit", "method", "source")
    }
    both, at_min, at_max, within = (_precisions(records, name) for name in _PRECISIONS)
    limits = records.optional("min"), records.optional("max")
    requirements = []
    for i, (lower, upper) in enumerate(zip(*limits, strict=True)):
        if not (name := text["parameter"][i] or text["property"][i]):
            raise InputError(f"{records.where(i)} has no name. Give it one under Parameter.")
        if lower is not None and upper is not None:
            with records.in_row(i):
                Specification(lower, upper)
        requirements.append(
            Requirement(
                name=name,
                title=text["property"][i] or name,
                unit=text["unit"][i],
                lower=lower,
                upper=upper,
                method=text["method"][i],
                reproducibility_lower=both[i] if at_min[i] is None else at_min[i],
                reproducibility_upper=both[i] if at_max[i] is None else at_max[i],
                repeatability=within[i],
                source=text["source"][i],
            )
        )
    return Standard("your table", tuple(requirements)), records.notes


def _check_limits(records: Records) -> None:
    """A column of limits that was not recognised would read as no limit."""
    missing = _SIDES.keys() - records.positions.keys()
    if len(missing) == len(_SIDES):
        raise InputError("standard has no column headed Min or Max. Add the limits.")
    for said in records.unknown.values():
        for side in missing:
            if any(word.startswith(_SIDES[side]) for word in said.words):
                raise InputError(
                    f"standard: the column {quoted(said.text)} is not known. If it holds the "
                    f"specification limits, head it {side.capitalize()}. If not, leave it out."
                )
    if records.frame.grid.has_percentages:
        cells = {name: records.cells(name) for name in (*_SIDES, *_PRECISIONS)}
        for i, unit in enumerate(records.texts("unit")):
            marked = {name: is_percentage(column[i]) for name, column in cells.items() if column[i]}
            with records.in_row(i):
                if "%" in unit and any(marked.values()):
                    raise InputError(f"the unit is {unit}, so type the numbers without a % sign.")
                require_one_scale(marked)


def _precisions(records: Records, name: str) -> list[Precision | None]:
    """A column of numbers, formulas and blanks."""
    found: dict[int, Precision] = {}
    if name in records.positions:
        grid, column = records.frame.grid, records.positions[name]
        for row in records.rows:
            cell = grid.cell(row, column)
            if isinstance(cell, str) and numerals.readings(cell) is None:
                if len(cell) > LONGEST_FORMULA:
                    raise InputError(
                        f"{grid.where(row, column)} has more than {LONGEST_FORMULA} characters. "
                        "Enter a number, or a short formula of the level x."
                    )
                found[row] = cell
        rest = [row for row in records.rows if row not in found]
        numbers = grid.numbers(rest, [column])[:, 0].tolist()
        found |= {row: x for row, x in zip(rest, numbers, strict=True) if x == x}
    return [found.get(row) for row in records.rows]
