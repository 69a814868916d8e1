"""TOP_DOWN's evidence on bias: a row for each round, material or spike."""

import math
from dataclasses import dataclass

import numpy as np

from core.checks import not_negative, positive, whole
from core.errors import InputError
from core.validation_data.top_down import Part
from xlfuncs.cells.grid import Floats, Grid
from xlfuncs.reading.named import read_records
from xlfuncs.reading.percentages import require_one_scale
from xlfuncs.reading.records import Records
from xlfuncs.reading.tables import Column, Meanings, Percent, Table
from xlfuncs.units.spelling import is_unit

_ABSOLUTE = ("u_ref", "U_ref", "sR", "s")
_LARGEST_BIAS_PCT = 100
_LARGEST_FRACTION = 0.3
_LARGEST_K = 13  # Student's t for 95 % at one degree of freedom
_LEAST_RECOVERY_PCT = 3  # below it, 0.97 is a fraction and not a percentage


def _percent(name: str, meaning: str, *symbols: str) -> Column:
    return Column(name, (meaning,), symbols, unit="%", percent=Percent.POINTS)


def _by_unit(meanings: Meanings, *_: object) -> Meanings:
    """Under "sR (mg/l)" stands a figure in the unit of the results."""
    for at, meaning in meanings.items():
        stem = meaning.column.removesuffix("_pct")
        if stem in _ABSOLUTE and "/" in meaning.unit and is_unit(meaning.unit):
            meanings[at] = meaning._replace(column=f"{stem}_abs")
    return meanings


TABLE = Table(
    (
        Column("name", ("name", "identifier", "sample", "round"), text=True),
        _percent("bias_pct", "bias"),
        Column("result", ("result", "found")),
        Column("assigned", ("assigned", "added")),
        _percent("recovery_pct", "recovery"),
        _percent("u_ref_pct", "u_reference", "u_ref", "u(Cref)", "u(Cref) %"),
        _percent("sR_pct", "reproducibility", "sR", "CVR", "RSDR", "Vergleichsstandardabweichung"),
        _percent("cv_pct", "cv"),
        Column("labs", ("participants",), percent=Percent.NEVER, beside=("counting",)),
        _percent("s_pct", "sd", "s", "s_bias_pct"),
        Column("n", ("replicate_count",), percent=Percent.NEVER),
        Column("U_ref_pct", unit="%", percent=Percent.POINTS),
        Column("k", ("coverage_factor",), percent=Percent.NEVER),
        *(Column(f"{name}_abs") for name in _ABSOLUTE),
        Column("unit", ("unit",), text=True),
    ),
    order=("result", "assigned", "u_ref_pct"),
    never_ignored=("unit", "relative", "absolute", "coverage_factor", "uncertainty"),
    settle=_by_unit,
    same_unit=("result", "assigned", *(f"{name}_abs" for name in _ABSOLUTE)),
    most_rows=10_000,
)


@dataclass(frozen=True, eq=False)
class Evidence:
    records: Records
    biases: Floats
    u_references: Floats
    of_mean: Part
    notes: list[str]


def read_bias(grid: Grid) -> Evidence:
    records = read_records(grid, TABLE)
    _require_percent_headings(records)
    filled = (name for name in TABLE.same_unit if not np.isnan(records.numbers(name)).all())
    require_one_scale({name: bool(records.percentages(name).any()) for name in filled})
    columns = {column.name: records.optional(column.name) for column in TABLE.columns[1:-1]}
    rows = [
        {name: x for name, cells in columns.items() if (x := cells[index]) is not None}
        for index in range(len(records))
    ]
    figures = []
    for index, row in enumerate(rows):
        # A plain CV is of the laboratories or of one's own results, whichever the row counts.
        if "cv_pct" in row and ("labs" in row) != ("n" in row):
            row.setdefault("sR_pct" if "labs" in row else "s_pct", row["cv_pct"])
        with records.in_row(index):
            row |= _in_percent(row)
            figures.append((_bias(row), _u_reference(row), _u_of_mean(row)))
    biases, references, of_means = zip(*figures, strict=True)
    notes = list(records.notes)
    if len(rows) > 1 and any(part.pct for part in of_means):
        notes.append("With several rows their biases show the scatter, so s_pct and n are unused.")
    of_mean = of_means[0] if len(rows) == 1 else Part(0)
    return Evidence(records, np.array(biases), np.array(references), of_mean, notes)


def _require_percent_headings(records: Records) -> None:
    """A plain "bias" or "u_ref" may well be in the unit of the results."""
    for name in ("bias_pct", *(f"{name}_pct" for name in _ABSOLUTE)):
        said, given = records.heading(name), ~np.isnan(records.numbers(name))
        relative = said.mentions("relative") or said.whole.startswith(("cv", "rsd"))
        # All so small, they are as likely to be fractions.
        relative &= not (np.abs(records.numbers(name)[given]) < _LARGEST_FRACTION).all()
        relative |= "pct" in said.whole or not said.text
        if not (
            relative or (records.percentages(name) | (records.numbers(name) == 0))[given].all()
        ):
            stem = name.removesuffix("_pct")
            other = f', or "{stem}_abs" if it is in the unit of the results' * (stem in _ABSOLUTE)
            raise InputError(
                f'{records.frame.grid.name}: "{said.text}" does not say that it is in per cent. '
                f'Head it "{name}" if it is{other}.'
            )


def _in_percent(row: dict[str, float]) -> dict[str, float]:
    """The figures that are in the unit of the results, as a certificate states them."""
    found = {}
    for name in _ABSOLUTE:
        if (size := row.get(f"{name}_abs")) is None:
            continue
        of = "result" if name == "s" else "assigned"
        if of not in row or f"{name}_pct" in row:
            raise InputError(f"{name}_abs needs {of}, and no {name}_pct beside it.")
        found[f"{name}_pct"] = 100 * not_negative(f"{name}_abs", size) / positive(of, row[of])
    return found


def _bias(row: dict[str, float]) -> float:
    ways = {}
    if "result" in row and "assigned" in row:
        ways["result and assigned"] = 100 * (
            row["result"] / positive("assigned", row["assigned"]) - 1
        )
    if "recovery_pct" in row:
        if row["recovery_pct"] < _LEAST_RECOVERY_PCT:
            raise InputError(f"recovery_pct is {row['recovery_pct']:g}. Type 97 % as 97 or 97%.")
        ways["recovery_pct"] = row["recovery_pct"] - 100
    if "bias_pct" in row:
        ways["bias_pct"] = row["bias_pct"]
    if not ways:
        raise InputError("enter bias_pct, or both result and assigned, or recovery_pct.")
    (first, bias), *others = ways.items()
    for name, other in others:
        # A column worked out from the others is rounded, perhaps to whole per cent.
        if abs(other - bias) > (0.5 if other.is_integer() else 0.05) + 1e-9:
            raise InputError(
                f"{first} give a bias of {bias:.3g} %, and {name} {other:.3g} %. Keep one of them."
            )
    if abs(bias) >= _LARGEST_BIAS_PCT:
        raise InputError(f"the bias is {bias:.4g} %. Check the row, and its units.")
    return bias


def _u_reference(row: dict[str, float]) -> float:
    if "U_ref_pct" in row:
        if "u_ref_pct" in row or not 1 <= row.get("k", 0) <= _LARGEST_K:
            raise InputError(
                "the reference's expanded U needs its coverage factor, such as 2, in a column k, "
                "and no standard u beside it."
            )
        return not_negative("U_ref_pct", row["U_ref_pct"]) / row["k"]
    if row.get("k", 1) != 1:
        raise InputError("k is for an expanded uncertainty. Head that U_ref_pct, or clear k.")
    if "u_ref_pct" in row:
        return not_negative("u_ref_pct", row["u_ref_pct"])
    if "sR_pct" in row and "labs" in row:
        return not_negative("sR_pct", row["sR_pct"]) / math.sqrt(whole("labs", row["labs"], 2))
    raise InputError(
        "the uncertainty of the reference value is missing. Enter u_ref_pct (a certificate's U "
        "over its k; 0 if negligible), or for a proficiency test both sR_pct and labs."
    )


def _u_of_mean(row: dict[str, float]) -> Part:
    if "s_pct" not in row:
        return Part(0)
    if "n" not in row:
        raise InputError("s_pct needs n, the number of results on the reference material.")
    count = whole("n", row["n"], 2)
    return Part(not_negative("s_pct", row["s_pct"]) / math.sqrt(count), count - 1)
