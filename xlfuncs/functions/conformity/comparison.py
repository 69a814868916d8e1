"""Decision rules side by side on one set of results."""

from collections.abc import Iterator, Sequence

from core.conformity.comparison import (
    Scenario,
    confidence_levels,
    count_failing,
    replicate_counts,
    scenarios,
)
from core.conformity.guard_bands import AcceptanceLimits, acceptance_limits, guard_band
from core.conformity.iso4259 import precision_band
from core.conformity.limits import BASES, Floats, Rule, Specification
from core.errors import InputError, NoAnswerError
from core.names import choose
from xlfuncs.cells.declaration import Example, worksheet_function
from xlfuncs.cells.grid import Grid, is_percentage
from xlfuncs.cells.results import Heading, Report, Result, Row, Stat
from xlfuncs.functions.conformity.limits import absent_limits, specification_rows, zero_limit_notes
from xlfuncs.reading.percentages import require_one_scale
from xlfuncs.reading.series import read_series
from xlfuncs.reading.strays import JUDGED, SETTINGS

_TITLES = {"iso4259": "ISO 4259", "uncertainty": "Uncertainty"}
_RULE_KEYS = {Rule.REJECTION: "rejection", Rule.ACCEPTANCE: "acceptance"}
_RULE_COLUMNS = ("Width", "Lower", "Upper", "Fail", "Fail, %")


@worksheet_function(
    Example(
        {
            "results": [[8.2], [8.7], [9.6], [10.4], [11.5]],
            "upper": 10,
            "reproducibility": 2.24,
            "repeatability": 1.1,
            "stat": "upper_acceptance:iso4259:95:2",
        },
        shows=8.76,
    )
)
def COMPARE_RULES(
    results: Grid,
    lower: float | None,
    upper: float | None,
    u: float | None = None,
    u_sampling: float = 0.0,
    reproducibility: float | str | None = None,
    repeatability: float | str | None = None,
    stat: str | None = None,
    confidences: Grid | None = None,
    replicates: Grid | None = None,
    multipliers: Grid | None = None,
    dof: float | None = None,
    basis: str = "absolute",
) -> Result:
    """How many of your results fail under guarded rejection and guarded acceptance, by confidence
    and number of replicates, with guard bands from ISO 4259 and from uncertainty.

    Give `u`, `reproducibility` or both. Each row has the guard band, the acceptance limits, and
    the number and percentage of results that fail. The same results are judged in every row, as
    if each were the mean of that many replicates. Without `repeatability`, ISO 4259 is shown for
    single results only.

    A key names the figure, the rule, the approach (`iso4259` or `uncertainty`), the confidence in
    percent and the replicates: `n_fail_acceptance:uncertainty:95:2`. For RULE `rejection` or
    `acceptance`, the figures are `width_RULE`, `lower_RULE`, `upper_RULE`, `n_fail_RULE` and
    `fail_RULE_pct`. The row's own labels are `confidence` and `replicates`. The other keys are `n`,
    `n_fail_simple`, `fail_simple_pct`, `spec_lower` and `spec_upper`.

    Args:
        results: The measured values, in one column or row. Blanks are not counted.
        lower: The lower specification limit. Point to a blank cell if there is none.
        upper: The upper specification limit. Point to a blank cell if there is none.
        u: The standard uncertainty of one analysis. Blank to leave out that approach.
        u_sampling: The standard uncertainty of sampling, which replicates do not reduce.
        reproducibility: The method's R, as a number or a formula of the level x. Blank to leave
            out ISO 4259.
        repeatability: The method's r, as a number or a formula of the level x.
        stat: One value in place of the table: "n_fail_acceptance:iso4259:95:1", …
        confidences: Up to 10 one-sided confidences. The default is 95 % and 99 %.
        replicates: Up to 10 numbers of replicates. The default is 1, 2 and 3.
        multipliers: One for each confidence, to use on u in place of the quantiles: 1.64 and 2.33.
        dof: Degrees of freedom of the combined uncertainty, for Student's t. Blank for normal.
        basis: What u is: "absolute" (the default), "relative", "relative to result" or "lognormal".
    """
    specification, scale = Specification(lower, upper), choose("basis", basis, BASES)
    series = read_series(results, JUDGED)
    values, limits = series.present, {"lower": lower, "upper": upper}
    require_one_scale(
        {"results": series.percent} | {n: is_percentage(x) for n, x in limits.items() if x}
    )
    levels = confidence_levels(
        (0.95, 0.99) if confidences is None else _numbers(confidences).tolist()
    )
    counts = replicate_counts((1, 2, 3) if replicates is None else _numbers(replicates).tolist())
    multiples = _multiples(levels, multipliers)
    if u is None and (reproducibility is None or u_sampling):
        raise InputError(
            "u is blank. Enter the standard uncertainty of one analysis, or compare on "
            "reproducibility alone with u and u_sampling both blank."
        )

    def from_precision(rule: Rule, level: float, count: int) -> AcceptanceLimits:
        assert reproducibility is not None
        return precision_band(
            specification,
            reproducibility,
            rule=rule,
            confidence=level,
            replicates=count,
            repeatability=repeatability,
        ).limits

    def from_uncertainty(rule: Rule, level: float, count: int) -> AcceptanceLimits:
        assert u is not None
        return guard_band(
            specification,
            u,
            rule=rule,
            confidence=level,
            replicates=count,
            u_sampling=u_sampling,
            dof=dof,
            multiplier=multiples.get(level),
            basis=scale,
        ).limits

    notes = zero_limit_notes(specification)
    compared: dict[str, list[Scenario]] = {}
    if reproducibility is not None:
        possible = counts if repeatability is not None or 1 not in counts else [1]
        compared["iso4259"] = scenarios(from_precision, levels, possible)
        if possible != counts:
            notes.append("ISO 4259 is shown for single results only. Enter r for replicates.")
    if u is not None:
        compared["uncertainty"] = scenarios(from_uncertainty, levels, counts)
        if multiples:
            notes.append("The guard bands from uncertainty use the multipliers that were given.")
    rows = list(_rows(values, specification, compared))
    absent = [cell for cell in absent_limits(specification) if cell.key.startswith("spec_")]
    return Report(rows, notes, absent).select(stat)


def _numbers(grid: Grid) -> Floats:
    return read_series(grid, SETTINGS).present


def _multiples(levels: Sequence[float], multipliers: Grid | None) -> dict[float, float]:
    if multipliers is None:
        return {}
    given = _numbers(multipliers).tolist()
    if len(given) != len(levels):
        raise InputError(
            f"multipliers has {len(given):,} values for {len(levels)} confidences. "
            "Give one for each, in the same order."
        )
    return dict(zip(levels, given, strict=True))


def _rows(
    values: Floats, specification: Specification, compared: dict[str, list[Scenario]]
) -> Iterator[Row]:
    yield from specification_rows(specification)
    yield ["Results", Stat("n", len(values))]
    count, percent = _failing(values, acceptance_limits(specification, 0, 0), "simple", "")
    yield ["Fail with no guard band", count]
    yield ["Fail with no guard band, %", percent]
    yield Heading("Guarded rule", "", "", "Rejection", "", "", "", "", "Acceptance")
    yield Heading("Approach", "Confidence", "Replicates", *_RULE_COLUMNS, *_RULE_COLUMNS)
    for approach, found in compared.items():
        for scenario in found:
            tag = f":{approach}:{100 * scenario.confidence:.12g}:{scenario.replicates}"
            yield [
                _TITLES[approach],
                Stat(f"confidence{tag}", scenario.confidence),
                Stat(f"replicates{tag}", scenario.replicates),
                *(
                    cell
                    for rule, limits in scenario.limits.items()
                    for cell in _rule_cells(values, limits, _RULE_KEYS[rule], tag)
                ),
            ]


def _rule_cells(values: Floats, limits: AcceptanceLimits, rule: str, tag: str) -> list[Stat]:
    def width() -> float:
        try:
            return limits.width
        except NoAnswerError:
            raise NoAnswerError(
                "The guard band differs at the two limits, so there is no one width. "
                "Compare the acceptance limits."
            ) from None

    return [
        Stat(f"width_{rule}{tag}", width),
        Stat(f"lower_{rule}{tag}", lambda: limits.usable().lower),
        Stat(f"upper_{rule}{tag}", lambda: limits.usable().upper),
        *_failing(values, limits, rule, tag),
    ]


def _failing(values: Floats, limits: AcceptanceLimits, rule: str, tag: str) -> list[Stat]:
    return [
        Stat(f"n_fail_{rule}{tag}", lambda: count_failing(values, limits)),
        Stat(f"fail_{rule}_pct{tag}", lambda: 100 * count_failing(values, limits) / len(values)),
    ]
