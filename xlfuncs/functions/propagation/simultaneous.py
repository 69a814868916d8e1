"""Quantities that were read together, and so are correlated."""

import numpy as np

from core.errors import InputError
from core.propagation.evaluation import correlations_of, type_a
from core.propagation.inputs import MOST_CORRELATED
from xlfuncs.cells.declaration import Example, worksheet_function
from xlfuncs.cells.grid import Floats, Grid
from xlfuncs.cells.results import Heading, Report, Result, Row, Stat
from xlfuncs.reading.correlations import corner
from xlfuncs.reading.quantities import read_simultaneous

_GUM_H2 = [
    ["V", "I", "phi"],
    [5.007, 19.663, 1.0456],
    [4.994, 19.639, 1.0438],
    [5.005, 19.640, 1.0468],
    [4.990, 19.685, 1.0428],
    [4.999, 19.678, 1.0433],
]


@worksheet_function(Example({"readings": _GUM_H2}, shows=-0.36))
def CORRELATIONS(readings: Grid, stat: str | None = None) -> Result:
    """The correlations of quantities that were read together, as a matrix that a budget's
    `correlations` accepts (GUM 5.2.3).

    The matrix's corner says that the readings were simultaneous, so a budget gives their sum the
    readings' own degrees of freedom. `stat` `"inputs"` gives the matching table of inputs: each
    quantity's mean, the u of that mean, and its degrees of freedom. The keys for single figures
    are `r:A:B`, `mean:NAME`, `u:NAME`, `s:NAME`, `dof` and `n`.

    Args:
        readings: A column for each quantity, with its name above it, and a row for each set of
            simultaneous readings. A unit may follow a name, as in "I (mA)".
        stat: "inputs" for the rows of a budget, or one figure such as "r:V:I" or "u:V".
    """
    names, units, values = _simultaneous(readings)
    matrix, each = correlations_of(values), [type_a(column) for column in values.T]
    if stat and stat.casefold() == "inputs":
        given = zip(names, each, units, strict=True)
        rows: list[Row] = [[name, x.mean, x.u, x.dof, unit] for name, x, unit in given]
        header = Heading("name", "value", "u", "dof", "unit")
        return Report([header, *rows]).select("table")
    rows = [Heading(corner(len(values)), *names)]
    for a, line in zip(names, matrix.tolist(), strict=True):
        rows.append([a, *(Stat(f"r:{a}:{b}", r) for b, r in zip(names, line, strict=True))])
    extra = [Stat("n", len(values)), Stat("dof", len(values) - 1), Stat("inputs", None)]
    for name, x in zip(names, each, strict=True):
        extra += [Stat(f"mean:{name}", x.mean), Stat(f"u:{name}", x.u), Stat(f"s:{name}", x.s)]
    # Notes under the matrix would stop it from being passed on.
    notes = [
        f"{name} does not vary, so its r is 0."
        for name, x in zip(names, each, strict=True)
        if not x.s
    ]
    return Report(rows, notes, extra).select(stat or "table")


def _simultaneous(grid: Grid) -> tuple[list[str], list[str], Floats]:
    """The quantities' names and units, and a row for each set of readings."""
    found, headings = read_simultaneous(grid)
    names = [said.bare for said in headings]
    if len(names) > MOST_CORRELATED or "" in names or len(set(names)) < len(names):
        raise InputError(
            f"readings needs 2 to {MOST_CORRELATED} columns of numbers, each under its own name."
        )
    for row, at in np.argwhere(np.isnan(found.results))[:1].tolist():
        raise InputError(
            f"{grid.where(found.rows[row], found.columns[at])} is blank, so that set of readings "
            "is not complete. Enter the reading, or clear the row."
        )
    if len(found.rows) < 3:
        raise InputError("readings has fewer than 3 rows, so every r would be 1 or -1. Add more.")
    return names, [said.unit for said in headings], found.results
