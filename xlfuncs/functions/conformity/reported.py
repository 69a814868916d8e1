"""Decisions for a list in which any row may be no plain number."""

import numpy as np

from core.conformity.censored import UNDECIDED, decide_censored
from core.conformity.decisions import Decision, Items, guard_bands, probabilities
from core.conformity.limits import BASES, RULES, Basis, Floats, Specification
from core.errors import InputError
from core.names import choose
from xlfuncs.cells.declaration import Example, worksheet_function
from xlfuncs.cells.grid import Grid
from xlfuncs.cells.parameters import EachOrUnlimited
from xlfuncs.cells.results import MOST_ROWS, NO_RESULT, Plain, Result
from xlfuncs.cells.values import Percentage, as_label
from xlfuncs.reading.percentages import shown_percent
from xlfuncs.reading.reported import Reported, only_results, read_reported


@worksheet_function(
    Example({"results": [[8.2], ["<0.5"], [9.7]], "upper": 10, "guard_band": 0.51}, shows="Fail")
)
def DECIDE_RESULTS(
    results: Grid | None,
    lower: float | None,
    upper: float | None,
    guard_band: float | None,
    rule: str = "acceptance",
    basis: str = "absolute",
    u: float | None = None,
    dof: EachOrUnlimited | None = None,
    unit: str = "",
    guard_band_upper: float | None = None,
    u_upper: float | None = None,
) -> Result:
    """For each cell of a column of results: the decision, the probability of conforming, and the
    result as it was read. A result such as <0.5 is decided where it can be.

    The rules are those of CONFORMITY, which refuses a whole range for one doubtful cell. Here that
    cell's row says "No result" and why, and the other rows are decided. A heading is such a cell,
    and so is "n.d.". Every number is judged, a mean below the results too.

    A result that begins with <, ≤, > or ≥ gets the decision that every value on that side would
    get, and no probability. Against an upper acceptance limit of 9.5, <0.5 passes, >12 fails, and
    <10 has no result.

    If `unit` has a % in it, a result typed as 0.62% is 0.62. With any other unit it is not read.
    The limits, the guard band and u are then typed all with % or all without.

    Args:
        results: One column of results. Names and comments may stand beside it.
        lower: The lower specification limit. Point to a blank cell if there is none.
        upper: The upper specification limit. Point to a blank cell if there is none.
        guard_band: The width of the guard band, as in CONFORMITY.
        rule: "acceptance" (the default), "rejection", "simple" or "four-way".
        basis: Of guard_band and u: "absolute" (the default), "relative", "relative to result" or
            "lognormal".
        u: The combined standard uncertainty, for the probability. Blank to leave that out.
        dof: Degrees of freedom of u, for Student's t. Blank for a normal distribution.
        unit: The unit of the results and the limits. It may stand after a result.
        guard_band_upper: The guard band at the upper limit, if it differs.
        u_upper: The uncertainty at the upper limit, if it differs.
    """
    chosen, scale = choose("rule", rule, RULES), choose("basis", basis, BASES)
    results = results and only_results(results, unit)
    read = {} if results is None else read_reported(results, unit)
    if max(read, default=0) >= MOST_ROWS:
        raise InputError(f"results has more than {MOST_ROWS:,} rows. Split it over two formulas.")
    if scale is Basis.LOGNORMAL:
        unfit = (row for row, r in read.items() if isinstance(r, Reported) and r.value <= 0)
        read |= dict.fromkeys(list(unfit), "lognormal needs a result above 0")
    numbers = {row: found for row, found in read.items() if isinstance(found, Reported)}

    def each(name: str, number: float | None, in_unit: bool = True) -> Floats:
        if in_unit and isinstance(number, Percentage):
            if "%" not in unit:
                raise InputError(f'{name} is a percentage. Give "%" as unit, or a plain number.')
            number = shown_percent(number)
        return np.full(len(numbers), np.nan if number is None else number)

    Specification(lower, upper)  # refuses limits that are unfit, also before there are results
    absolute, found = scale is Basis.ABSOLUTE, numbers.values()
    items = Items(np.array([r.value for r in found]), each("lower", lower), each("upper", upper))
    widths = (
        each("guard_band", guard_band, absolute),
        each("guard_band_upper", guard_band_upper, absolute),
    )
    sides = np.array([r.side for r in found], dtype=int)
    strict = np.array([r.is_strict for r in found], dtype=bool)
    bands = guard_bands(items, *widths, chosen, scale)
    decisions = decide_censored(items, sides, strict, bands, chosen, scale).tolist()
    conforms: list[float | None] = [None] * len(numbers)
    if u is not None and numbers:
        spreads = each("u", u, absolute), each("u_upper", u_upper, absolute)
        conforms = probabilities(items, *spreads, each("dof", dof, False), scale)[0].tolist()

    table: list[list[Plain]] = [[None] * 3 for _ in range(max(read, default=0) + 1)]
    for row, reason in read.items():
        if results is not None and isinstance(reason, str):
            cell = results.cell(row, 0)
            typed = f"{shown_percent(cell):.15g}%" if isinstance(cell, Percentage) else cell
            table[row] = [f"{NO_RESULT}: {reason}", None, as_label(typed)]
    for (row, result), decision, probability in zip(
        numbers.items(), decisions, conforms, strict=True
    ):
        verdict = (
            f"{NO_RESULT}: the bound does not decide it"
            if decision == UNDECIDED
            else Decision(decision).label
        )
        bound = f"{result.sign}{as_label(result.value)}"
        table[row] = [verdict, None, bound] if result.sign else [verdict, probability, result.value]
    return table
