"""Standard uncertainties for the rows of a budget, and the line for the report."""

from core.errors import InputError
from core.propagation.evaluation import type_a, type_b
from core.propagation.reporting import report_result
from xlfuncs.cells.declaration import Example, worksheet_function
from xlfuncs.cells.grid import Grid
from xlfuncs.cells.parameters import Each, EachOrUnlimited
from xlfuncs.cells.results import Heading, Report, Result, Row, Stat
from xlfuncs.headings.distributions import distribution_named
from xlfuncs.reading.series import read_series


@worksheet_function(Example({"readings": [[10.1], [10.3], [10.2], [10.4]]}, shows=0.06455))
def TYPE_A(readings: Grid, stat: str | None = None) -> Result:
    """The mean of repeated readings with its standard uncertainty s/√n and degrees of freedom,
    ready for a row of a budget.

    The keys are `mean`, `u` (of the mean), `dof`, `s` (of one reading) and `n`. If all readings
    are equal, `u` is 0 and the resolution of the display must be a row of its own.

    Args:
        readings: One column or one row of repeated readings. Blanks are skipped.
        stat: One figure instead of the table: "mean", "u", "dof", "s" or "n".
    """
    series = read_series(readings)
    values, blanks = series.present, len(series.values) - len(series.present)
    notes = [f"readings: {blanks} blank cells were skipped."] if blanks else []
    result = type_a(values)
    if not result.s:
        notes.append('All readings are equal. Allow for the resolution: TYPE_B(step/2, "rect").')
    rows: list[Row] = [
        Heading("Type A", ""),
        ["Mean", Stat("mean", result.mean)],
        ["u of the mean", Stat("u", result.u)],
        ["dof", Stat("dof", result.dof)],
        ["s of a reading", Stat("s", result.s)],
        ["Readings", Stat("n", result.count)],
    ]
    return Report(rows, notes).select(stat)


@worksheet_function(Example({"half_width": 0.1, "distribution": "triangular"}, shows=0.0408))
def TYPE_B(
    half_width: Each,
    distribution: str,
    k: Each | None = None,
    confidence: Each | None = None,
    dof: EachOrUnlimited | None = None,
) -> float:
    """The standard uncertainty for a stated ± figure: limits with a distribution, or a
    certificate's expanded uncertainty with its k or confidence.

    The half-width is divided by √3 (rectangular), √6 (triangular) or √2 (arcsine). A trapezoid
    takes its shape after its name, as in "trapezoidal 0.5". For normal and t
    it is divided by `k`, or by the two-sided quantile for `confidence` and `dof`.

    Args:
        half_width: The figure after the ±: half the span of the limits, or the expanded U.
        distribution: "rectangular", "triangular", "arcsine", "trapezoidal 0.5", "normal" or "t".
        k: For normal or t: the coverage factor that the certificate states.
        confidence: For normal or t, in place of k: the stated confidence, such as 95 %.
        dof: With confidence: the stated degrees of freedom. Blank for infinite.
    """
    named = distribution_named("distribution", distribution)
    if k is not None and named.k not in (None, k):
        raise InputError(f"k is {k:g}, but distribution says {named.k:g}. Keep one.")
    return type_b(half_width, named.kind, named.k if k is None else k, confidence, dof, named.shape)


@worksheet_function(
    Example({"value": 693.1, "uncertainty": 11.8, "unit": "mg/kg"}, shows="(693 ± 12) mg/kg")
)
def REPORT_RESULT(
    value: Each,
    uncertainty: Each,
    digits: int = 2,
    unit: str = "",
    round_up: bool = False,
    decimal_comma: bool = False,
) -> str:
    """A result for the report, such as (693 ± 12) mg/kg: the uncertainty rounded to its
    significant digits, and the value to the same decimal place.

    Rounding is decimal, with halves away from zero, and trailing zeros are kept. With an
    uncertainty of 0 the value is not rounded. Very large or small results share a power of ten.

    Args:
        value: The result, or a range of results.
        uncertainty: Its uncertainty, usually the expanded U, in the same unit.
        digits: The significant digits of the uncertainty. The default is 2.
        unit: Text to follow the numbers, such as "mg/kg".
        round_up: TRUE always rounds the uncertainty up. The default is to the nearest.
        decimal_comma: TRUE writes 1,5 instead of 1.5.
    """
    return report_result(
        value, uncertainty, digits, unit, round_up=round_up, decimal_comma=decimal_comma
    )
