"""Percentages beside plain numbers, where nothing says whether 0.45% is 0.0045 or 0.45."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from core.errors import InputError
from xlfuncs.cells.grid import Floats, Grid, Indices
from xlfuncs.cells.values import Percentage

# Arguments are known by their names, which mean the same in every function.
LEVELS = ("results", "value", "lower", "upper", "process_mean")
"""In the unit of the measurand."""
SPREADS = ("u", "u_upper", "u_sampling", "u_preparation", "u_analysis", "uncertainty")
SPREADS_BY_BASIS = (*SPREADS, "guard_band", "guard_band_upper")
"""The same, unless the function's `basis` makes them relative."""
_ALWAYS_ABSOLUTE = ("process_sd", "reproducibility", "repeatability")
_COUNTS = ("k", "dof", "replicates", "multiplier", "n_samples")
UNIT_ENDINGS = {"_g": "g", "_mm": "mm", "_m_s": "m/s"}
AS_BASIS = 'give "relative" as basis'


def shown_percent(fraction: float) -> float:
    return float(f"{100 * fraction:.15g}")  # 100 × 0.0007 is not 0.07


def check_arguments(given: Mapping[str, Any]) -> None:
    """Of one call's single numbers, one of which is a percentage."""
    for name, number in given.items():
        if isinstance(number, Percentage) and (name in _COUNTS or name.endswith((*UNIT_ENDINGS,))):
            raise InputError(
                f"{name} is a percentage, which it cannot be. Type a plain number, in a cell "
                "that is formatted as General."
            )
    spreads = SPREADS_BY_BASIS if given.get("basis", "absolute").casefold() == "absolute" else ()
    names = [name for name in (*LEVELS, *spreads, *_ALWAYS_ABSOLUTE) if name in given]
    numbers = {name: given[name] for name in names if isinstance(given[name], float)}
    marked = {name: isinstance(x, Percentage) for name, x in numbers.items() if x}
    require_one_scale(marked, AS_BASIS * ("basis" in given))


def require_one_scale(marked: Mapping[str, bool], relative: str = "", where: str = "") -> None:
    """`marked` says of numbers in one unit which are percentages. `relative` is a further cure."""
    percent = next((name for name, is_so in marked.items() if is_so), None)
    plain = next((name for name, is_so in marked.items() if not is_so), None)
    if percent and plain:
        cure = f" If {percent} is relative, {relative}." if relative else ""
        raise InputError(
            f"{percent} is a percentage and {plain} is not, so their scales may differ by 100. "
            "Give both in one unit: both with %, or neither."
            + cure * (percent in SPREADS_BY_BASIS)
            + where
        )


def require_alike(
    grid: Grid, rows: Sequence[int] | Indices, columns: Sequence[int], numbers: Floats
) -> bool:
    """Whether these results are percentages. Some but not all is refused; 0 is either."""
    if not grid.has_percentages:
        return False
    marked, counts = grid.percentages(rows, columns), np.nan_to_num(numbers) != 0
    percent, plain = marked & counts, ~marked & counts
    if percent.any() and plain.any():
        few = percent.sum() <= plain.sum()
        row, column = np.argwhere(percent if few else plain)[0]
        problem = "a percentage among plain numbers" if few else "a plain number among percentages"
        raise InputError(
            f"{grid.where(rows[row], columns[column])} is {problem}, so its scale may differ by "
            "100. Give them all one format, and type that number again."
            + grid.label_of(rows[row], columns[column])
        )
    return bool(percent.any())
