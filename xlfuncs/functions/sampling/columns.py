"""The columns that the sampling functions share."""

import numpy as np

from core.errors import InputError
from xlfuncs.cells.grid import Floats, Grid, is_percentage
from xlfuncs.reading.percentages import require_one_scale
from xlfuncs.reading.records import Records
from xlfuncs.reading.series import Series, read_beside
from xlfuncs.reading.strays import AMOUNTS
from xlfuncs.reading.tables import Column, Percent
from xlfuncs.units.spelling import require_unit

NAME = Column("name", ("name", "stage"), ("no", "nr", "#", "h", "i"), text=True)
SIZE = Column(
    "size",
    ("size", "counting", "area"),
    ("N", "size N", "Nh", "Ni", "units"),
    may_hide=True,
    unlimited=True,
    percent=Percent.NEVER,
)
SD = Column("sd", ("sd",), ("s", "sh", "si", "σ", "rsd", "sd %", "rsd %", "s %"), may_hide=True)


def check_target(records: Records, target_sd: float | None) -> None:
    if target_sd and "sd" in records.positions:
        marked = bool(records.percentages("sd").any())
        require_one_scale({"sd": marked, "target_sd": is_percentage(target_sd)})


def masses_beside(series: Series, masses: Grid, *, grams: bool) -> Floats:
    """The mass of each reading. Unless they are `grams`, they are in any unit and may be 0."""
    given = read_beside(series, masses, AMOUNTS)
    if grams and given.percent:
        raise InputError(f"{masses.name} is a percentage, which it cannot be. Give it in g.")
    if grams:
        require_unit(masses.name, given.heading.text, "g")
    beside = given.values
    if (unfit := ~np.isnan(series.values) & ~((beside > 0) if grams else (beside >= 0))).any():
        at = int(unfit.argmax())
        found = "is blank" if np.isnan(beside[at]) else f"is {beside[at]:g}"
        place = series.grid.row_word
        raise InputError(
            f"{masses.name} {found} beside {place} {series.start + at + 1} of {series.grid.name}. "
            "Enter a mass greater than 0, or clear that result."
        )
    return beside
